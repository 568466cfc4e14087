// Stores a depth's four bytes. Of a pixel's samples the farthest counts: where a mesh in front covers
// some, the others must not take it for what lies behind them.

#import bevy_stylize::{internal::scene_depth::{sample_count, scene_depth}, rounding::texel_of}

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    var farthest = 1.0;
    for (var sample = 0; sample < sample_count(); sample++) {
        farthest = min(farthest, scene_depth(texel_of(position.xy), sample));
    }
    return vec4<f32>(vec4<i32>((vec4(bitcast<u32>(farthest)) >> vec4(0u, 8u, 16u, 24u)) & vec4(0xffu))) / 255.0;
}
