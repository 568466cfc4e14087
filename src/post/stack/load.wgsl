// The first step of a per-pixel colour pass: loads the pixel that the later steps recolour.

#import bevy_stylize::picture::pixel
#import bevy_stylize::rounding::texel_of

@group(0) @binding(17) var picture: texture_2d<f32>;

@fragment
fn load(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return pixel(picture, texel_of(position.xy));
}
