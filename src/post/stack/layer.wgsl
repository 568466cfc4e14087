// Crops a layer, which has the layout of the camera's textures, to the viewport, and follows any distortion.

#import bevy_stylize::{camera::{Camera, in_camera}, picture::blended, rounding::texel_of}

@group(0) @binding(0) var<uniform> view: Camera;
@group(0) @binding(1) var origins: texture_2d<f32>;
#ifdef MULTISAMPLED
@group(0) @binding(2) var layer: texture_multisampled_2d<f32>;
@group(0) @binding(2) var numbers: texture_multisampled_2d<u32>;
#else
@group(0) @binding(2) var layer: texture_2d<f32>;
@group(0) @binding(2) var numbers: texture_2d<u32>;

// A mask is stored inverted: it is 1 where nothing covers the pixel.
@fragment
fn cover(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return 1.0 - blended(layer, in_camera(view, origins, position.xy));
}

@fragment
fn alpha(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return blended(layer, in_camera(view, origins, position.xy)).aaaa;
}
#endif

@fragment
fn copy(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return textureLoad(layer, texel_of(in_camera(view, origins, position.xy)), 0);
}

@fragment
fn copy_numbers(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    return textureLoad(numbers, texel_of(in_camera(view, origins, position.xy)), 0);
}
