// The last step of the stack: writes the picture to the camera's viewport, in the camera's colour space.

#import bevy_stylize::linear::to_space

struct Viewport {
    origin: vec2<f32>,
    space: u32,
    padding: u32,
}

@group(0) @binding(32) var<uniform> viewport: Viewport;

// Converts a fragment's position from the render target to the picture.
fn in_picture(position: vec4<f32>) -> vec4<f32> {
    return vec4(position.xy - viewport.origin, position.zw);
}

fn to_camera(color: vec4<f32>, position: vec2<f32>) -> vec4<f32> {
    return to_space(color, viewport.space);
}
