#import bevy_render::maths::PI_2
#import bevy_stylize::picture::pixel

// x is the spacing in physical pixels, and y the darkness.
@group(0) @binding(0) var<uniform> scanlines: vec4<f32>;
@group(0) @binding(1) var picture: texture_2d<f32>;

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let color = pixel(picture, vec2<i32>(position.xy));
    let gap = 0.5 + 0.5 * cos(PI_2 * position.y / scanlines.x);
    return vec4(color.rgb * (1.0 - scanlines.y * gap), color.a);
}
