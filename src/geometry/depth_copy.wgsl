// Copies depth into an RGBA8 target, one byte per channel. With MSAA the farthest sample is kept: where a mesh in front
// covers some samples, the others must not mistake that mesh for their background.

#import bevy_stylize::{internal::scene_depth::{sample_count, scene_depth}, rounding::texel_of}

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    var farthest = 1.0;
    for (var sample = 0; sample < sample_count(); sample++) {
        farthest = min(farthest, scene_depth(texel_of(position.xy), sample));
    }
    return vec4<f32>(vec4<i32>((vec4(bitcast<u32>(farthest)) >> vec4(0u, 8u, 16u, 24u)) & vec4(0xffu))) / 255.0;
}
