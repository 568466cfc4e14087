// Marks the samples that effects leave alone.

#import bevy_stylize::{depth::load_depth, internal::scene_depth::scene_depth, internal::screen::{pixel_size, unproject}}

#ifdef MULTISAMPLED
@group(1) @binding(0) var traced_depth: texture_multisampled_2d<f32>;
#else
@group(1) @binding(0) var traced_depth: texture_2d<f32>;
#endif

struct Fragment {
    @builtin(position) position: vec4<f32>,
#ifdef MULTISAMPLED
    @builtin(sample_index) sample: u32,
#endif
}

fn sample_of(in: Fragment) -> i32 {
#ifdef MULTISAMPLED
    return i32(in.sample);
#else
    return 0;
#endif
}

// Whether the scene is in front of `point`, by more than a pixel's size and `slack`.
fn is_hidden(in: Fragment, point: vec4<f32>, slack: f32) -> bool {
    let seen = unproject(in.position.xy, scene_depth(vec2<i32>(in.position.xy), sample_of(in)));
    return seen.z - point.z > pixel_size(point.w) + slack;
}

@fragment
fn posed(in: Fragment) -> @location(0) vec4<f32> {
    let own = unproject(in.position.xy, in.position.z);
    if is_hidden(in, own, 0.5 * fwidth(own.z)) {
        discard;
    }
    return vec4(1.0);
}

@fragment
fn traced(in: Fragment) -> @location(0) vec4<f32> {
    let depth = load_depth(traced_depth, vec2<i32>(in.position.xy), sample_of(in));
    if depth <= 0.0 || is_hidden(in, unproject(in.position.xy, depth), 0.0) {
        discard;
    }
    return vec4(1.0);
}

@fragment
fn undrawn(in: Fragment) -> @location(0) vec4<f32> {
    if scene_depth(vec2<i32>(in.position.xy), sample_of(in)) > 0.0 {
        discard;
    }
    return vec4(1.0);
}
