// Averages the saved alpha marks over the pixels that depth of field, motion blur and distortion mix into this one.

#import bevy_render::view::View
#import bevy_stylize::{depth::load_depth, picture::pixel, rounding::texel_of}

struct Lens {
    // The distance in focus, the blur's diameter at infinity in heights of the picture, its limit
    // in pixels, and the depth beyond which it stops growing.
    focus: vec4<f32>,
    multiplier: vec2<f32>,
    center: vec2<f32>,
    intensity: f32,
    scale: f32,
    edge_curvature: f32,
    shutter: f32,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<uniform> lens: Lens;
@group(1) @binding(0) var kinds: texture_2d<f32>;
#ifdef MULTISAMPLED
@group(1) @binding(1) var depths: texture_multisampled_2d<f32>;
@group(1) @binding(2) var motions: texture_multisampled_2d<f32>;
#else
@group(1) @binding(1) var depths: texture_2d<f32>;
@group(1) @binding(2) var motions: texture_2d<f32>;
#endif

const TAPS: f32 = 16.0;
const GOLDEN_TURN = mat2x2(-0.737369, 0.675490, -0.675490, -0.737369);

// Brown and Conrady's radial model, with Bevy's coefficients.
fn undistorted(uv: vec2<f32>) -> vec2<f32> {
    let away = uv - lens.center;
    let square = max(dot(away, away), 1e-12);
    let strength = lens.intensity * dot(abs(away), lens.multiplier) * sqrt(square);
    let stretch = 1.0 + strength * (1.0 + lens.intensity * lens.edge_curvature * square);
    return lens.center + away * stretch / lens.scale;
}

@fragment
fn follow(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let size = vec2<f32>(textureDimensions(kinds));
    var p = position.xy;
    var radius = 0.0;
    var streak = vec2(0.0);
#ifdef DISTORTION
    p = clamp(undistorted(p / size) * size, vec2(0.5), size - 0.5);
    // Bevy's distortion samples bilinearly, which mixes neighbouring pixels.
    radius = 0.5;
#endif
#ifdef FOCUS
    let point = view.view_from_clip * vec4(0.0, 0.0, max(load_depth(depths, texel_of(p), 0), 1e-12), 1.0);
    let depth = min(-point.z / point.w, lens.focus.w);
    radius = max(radius, 0.5 * min(lens.focus.y * size.y * abs(1.0 - lens.focus.x / depth), lens.focus.z));
#endif
#ifdef MOTION
    streak = textureLoad(motions, texel_of(p), 0).xy * lens.shutter * size;
#endif
    var sum = 0.0;
    var way = vec2(radius, 0.0);
    for (var i = 0.5; i < TAPS; i += 1.0) {
        let kind = pixel(kinds, texel_of(p + way * sqrt(i / TAPS) + streak * (i / TAPS - 0.5))).r;
        // The highest 8-bit value means unmarked: see `save_kinds`.
        sum += select(kind, 0.0, kind > 0.998);
        way = GOLDEN_TURN * way;
    }
    return vec4(sum / TAPS);
}
