// Texture helpers for post effects. A picture holds sRGB-encoded colour with premultiplied alpha, so that filtering
// brings no dark fringe in from a transparent background.
#define_import_path bevy_stylize::picture

#import bevy_stylize::rounding::uints_of

@group(0) @binding(14) var smooth_sampler: sampler;
@group(0) @binding(15) var tiling_sampler: sampler;

// A bilinear sample at `p`, which is in texels from the top left corner.
fn blended(picture: texture_2d<f32>, p: vec2<f32>) -> vec4<f32> {
    return textureSampleLevel(picture, smooth_sampler, p / vec2<f32>(textureDimensions(picture)), 0.0);
}

// Like `blended`, with repeat addressing.
fn tiled(tile: texture_2d<f32>, p: vec2<f32>) -> vec4<f32> {
    return textureSampleLevel(tile, tiling_sampler, p / vec2<f32>(textureDimensions(tile)), 0.0);
}

// The texel at `p`, clamped to the edge.
fn pixel(picture: texture_2d<f32>, p: vec2<i32>) -> vec4<f32> {
    return textureLoad(picture, clamp(p, vec2(0), vec2<i32>(textureDimensions(picture)) - 1), 0);
}

// The texel as its stored bytes, which can be summed without rounding error.
fn pixel_bytes(picture: texture_2d<f32>, p: vec2<i32>) -> vec4<u32> {
    return uints_of(pixel(picture, p) * 255.0 + 0.5);
}

// Converts premultiplied colour to straight colour.
fn straight(color: vec4<f32>) -> vec3<f32> {
    return saturate(color.rgb * (1.0 / max(color.a, 1e-6)));
}

fn with_alpha(color: vec3<f32>, alpha: f32) -> vec4<f32> {
    return vec4(color * alpha, alpha);
}

// The colour as it would show on a white sheet.
fn over_white(color: vec4<f32>) -> vec3<f32> {
    return color.rgb + (1.0 - color.a);
}
