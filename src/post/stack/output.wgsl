// From a picture to the camera's viewport, which is linear.

#import bevy_stylize::{color::decode, picture::{straight, with_alpha}}

@group(0) @binding(0) var<uniform> viewport: vec4<f32>;

// Where a fragment is in the picture.
fn in_picture(position: vec4<f32>) -> vec4<f32> {
    return vec4(position.xy - viewport.xy, position.zw);
}

fn to_camera(color: vec4<f32>, position: vec2<f32>) -> vec4<f32> {
    return with_alpha(decode(straight(color)), color.a);
}
