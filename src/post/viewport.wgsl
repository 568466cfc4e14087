// The first and last pass: from the camera's viewport, which is linear, to a picture, and back.

#import bevy_stylize::{
    color::{decode, encode},
    picture::{pixel, straight, with_alpha},
}

// The padding makes up the 16 bytes that WebGL2 requires.
struct Viewport {
    @size(16) origin: vec2<i32>,
}

@group(0) @binding(0) var<uniform> viewport: Viewport;
@group(0) @binding(1) var source: texture_2d<f32>;

@fragment
fn copy_in(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let color = pixel(source, vec2<i32>(position.xy) + viewport.origin);
    return with_alpha(encode(straight(color)), saturate(color.a));
}

@fragment
fn copy_out(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let color = pixel(source, vec2<i32>(position.xy) - viewport.origin);
    return with_alpha(decode(straight(color)), color.a);
}
