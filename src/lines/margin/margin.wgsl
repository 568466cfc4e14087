// Dilates depth and motion vectors under lines. For lines in a layer, `INKED` is defined as the MSAA sample count.

#import bevy_stylize::{
    internal::scene_depth::scene_depth,
    internal::screen::{unproject, within_view},
    rounding::{int_of, texel_of},
}

@group(0) @binding(2) var<uniform> reach: vec4<i32>;
#ifdef MULTISAMPLED
@group(1) @binding(0) var motions: texture_multisampled_2d<f32>;
#else
@group(1) @binding(0) var motions: texture_2d<f32>;
#endif
@group(1) @binding(2) var inks: texture_2d<f32>;
// As float bits: the nearest depth within reach, or 0, and the motion vector there.
@group(1) @binding(3) var margins: texture_2d<u32>;

// For blurs, a neighbour counts only if it is nearer by this fraction of its distance.
const GAP: f32 = 0.05;

@fragment
fn find(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    let pixel = texel_of(position.xy);
    var radius = reach.x;
#ifdef INKED
    radius *= i32(textureLoad(inks, pixel, 0).a >= 0.24);
#endif
    var best = pixel;
    var nearest = 0.0;
    for (; radius > 0; radius -= 2) {
        var way = vec2(radius, 0);
        for (var i = 0; i < 8; i++) {
            let other = within_view(pixel + way);
            let depth = scene_depth(other, 0);
            best = select(best, other, depth > nearest);
            nearest = max(nearest, depth);
            way = clamp(way + vec2(-way.y, way.x), vec2(-radius), vec2(radius));
        }
    }
    var motion = vec2(0.0);
#ifdef MOVES
    motion = textureLoad(motions, best, 0).xy;
#endif
#ifndef INKED
    let own = scene_depth(pixel, 0);
    let near = -unproject(position.xy, nearest).z;
    nearest *= f32(own <= 0.0 || -unproject(position.xy, own).z - near > GAP * abs(near));
#endif
    if nearest <= 0.0 {
        discard;
    }
    return bitcast<vec4<u32>>(vec4(nearest, motion, 0.0));
}

fn margin_at(pixel: vec2<f32>) -> vec4<f32> {
    return bitcast<vec4<f32>>(textureLoad(margins, texel_of(pixel), 0));
}

struct Margin {
#ifdef MOVES
    @location(0) motion: vec2<f32>,
#endif
#ifdef INKED
    @location(0) color: vec4<f32>,
#endif
#ifdef SAMPLED
    @builtin(sample_mask) samples: u32,
#endif
    @builtin(frag_depth) depth: f32,
}

// Pixels with no margin output depth 0, the far plane, and so fail the depth test.
@fragment
fn apply(@builtin(position) position: vec4<f32>) -> Margin {
    let margin = margin_at(position.xy);
    var out: Margin;
#ifdef MOVES
    out.motion = margin.yz;
#endif
    out.depth = margin.x;
    return out;
}

#ifdef INKED
// How many of a pixel's samples the line covers. Those samples get opaque ink and the line's depth.
fn filled(pixel: vec2<f32>, ink: vec4<f32>) -> f32 {
    return floor(ink.a * f32(#{INKED}) + 0.05) * f32(margin_at(pixel).x > 0.0);
}

// Blends the remaining fraction of the line's coverage into the other samples.
@fragment
fn lay(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let ink = textureLoad(inks, texel_of(position.xy), 0);
    if ink.a <= 0.0 {
        discard;
    }
    let share = filled(position.xy, ink) / f32(#{INKED});
    return ink * (max(1.0 - share / ink.a, 0.0) / max(1.0 - share, 1e-3));
}

@fragment
fn hold_off(@builtin(position) position: vec4<f32>) -> Margin {
    let ink = textureLoad(inks, texel_of(position.xy), 0);
    let count = filled(position.xy, ink);
    var out: Margin;
    out.color = ink / max(ink.a, 1e-3) * sign(count);
    out.depth = margin_at(position.xy).x;
#ifdef SAMPLED
    out.samples = (1u << u32(int_of(count))) - 1u;
    let is_held = count > 0.0;
#else
    let is_held = ink.a > 0.5 && out.depth > 0.0;
#endif
    if !is_held {
        discard;
    }
    return out;
}
#endif
