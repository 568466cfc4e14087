// Draws a highlight's meshes into the red of its mask, and with `SEEN` into the green too.

#import bevy_stylize::{depth::load_depth, internal::posed::posed, internal::screen::{nearer, nearer_clip, view, within_view}}

#ifdef MULTISAMPLED
@group(1) @binding(0) var traced_depth: texture_multisampled_2d<f32>;
#else
@group(1) @binding(0) var traced_depth: texture_2d<f32>;
#endif

#ifdef SEEN
const CHANNEL: vec4<f32> = vec4(1.0, 1.0, 0.0, 0.0);
#else
const CHANNEL: vec4<f32> = vec4(1.0, 0.0, 0.0, 0.0);
#endif

// In the size of a pixel. A foot that touches the floor is not hidden by it.
const SLACK: f32 = 2.0;

@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) pose: u32) -> @builtin(position) vec4<f32> {
    let world = vec4(posed(pose, index).position, 1.0);
#ifdef STEADY
    // Temporal anti-aliasing has had its turn, and would not take its jitter out again.
    return view.unjittered_clip_from_world * world;
#else
    return nearer_clip(view.clip_from_world * world, SLACK);
#endif
}

@fragment
fn posed_part() -> @location(0) vec4<f32> {
    return CHANNEL;
}

@fragment
fn hull_part() -> @location(0) vec4<f32> {
    return vec4(0.0, 1.0, 0.0, 0.0);
}

struct Traced {
    @location(0) coverage: vec4<f32>,
#ifndef STEADY
    @builtin(frag_depth) depth: f32,
#endif
}

@fragment
fn traced_part(@builtin(position) position: vec4<f32>) -> Traced {
    let pixel = vec2<i32>(position.xy);
    var covered = 0.0;
    var nearest = 0.0;
    for (var i = 0; i < #{SAMPLES}; i++) {
        let depth = load_depth(traced_depth, pixel, i);
        covered += f32(depth > 0.0) / f32(#{SAMPLES});
        nearest = max(nearest, depth);
    }
    if covered <= 0.0 {
        discard;
    }
    var out: Traced;
    out.coverage = CHANNEL * covered;
#ifndef STEADY
    // The camera's samples may lie elsewhere in the pixel, and on a slope that counts.
    for (var i = 0; i < 4; i++) {
        nearest = max(nearest, load_depth(traced_depth, within_view(pixel + 2 * vec2(i & 1, i >> 1u) - 1), 0));
    }
    out.depth = nearer(position.xy, nearest, SLACK);
#endif
    return out;
}
