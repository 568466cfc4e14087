// Marks the samples at which a mesh is what the camera sees.

#import bevy_stylize::internal::{scene_depth::scene_depth, screen::{pixel_size, unproject}}

// x is 1 for a mesh with holes in it.
@group(0) @binding(2) var<uniform> is_cut_out: vec4<u32>;

@fragment
fn fragment(
    @builtin(position) position: vec4<f32>,
#ifdef MULTISAMPLED
    @builtin(sample_index) sample: u32,
#endif
) -> @location(0) vec4<f32> {
#ifndef MULTISAMPLED
    let sample = 0u;
#endif
    let own = unproject(position.xy, position.z);
    let tolerance = pixel_size(own.w) + 0.5 * fwidth(own.z);
    let behind = unproject(position.xy, scene_depth(vec2<i32>(position.xy), i32(sample))).z - own.z;
    // Where a mesh is in front of the scene's depth, it is either blended or cut away.
    let is_hole = is_cut_out.x != 0u && behind < -tolerance;
    if behind > tolerance || is_hole {
        discard;
    }
    return vec4(1.0);
}
