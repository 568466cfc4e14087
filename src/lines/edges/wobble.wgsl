// Writes the wobble's screen-space offset, as a fraction of its maximum, biased so that 0.5 is no offset.

#import bevy_stylize::{
    internal::line::style,
    internal::reduced::main_pixel,
    rest::{nearer_side, steady_noise},
    internal::scene_depth::depth_texture,
    rounding::{int_of, texel_of},
}

// The side of a texel in pixels of the picture, the picture's size, and the main pass's resolution.
@group(0) @binding(2) var<uniform> sizes: vec4<f32>;
@group(1) @binding(0) var positions: texture_2d<u32>;

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec2<f32> {
    let rest_texel = sizes.x / 2.0 * sizes.w;
    let reach = int_of(ceil((style.wobble + style.pixel_width / 2.0) / rest_texel)) + 2;
    let pixel = main_pixel(position.xy, sizes.xyz);
    let texel = nearer_side(positions, depth_texture, 2 * texel_of(position.xy), pixel, rest_texel, reach);
    return 0.5 + 0.5 * steady_noise(positions, texel, style.wobble_length / sizes.w, 0.0, u32(style.wobble_seed)).xy;
}
