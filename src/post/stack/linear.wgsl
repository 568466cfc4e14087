// Converts between the colour space of a camera's texture and the premultiplied sRGB that effects use.
#define_import_path bevy_stylize::linear

#import bevy_render::color_operations::{linear_rgb_to_oklab, oklab_to_linear_rgb}
#import bevy_stylize::{color::{decode, encode}, picture::{straight, with_alpha}}

// The texture is linear, unless the camera has one of these as its `CompositingSpace`.
const SRGB: u32 = 1u;
const OKLAB: u32 = 2u;

fn encoded(linear: vec4<f32>) -> vec4<f32> {
    // An HDR camera with no tonemapping still has the alpha above 1 with which `display.wgsl` marks styled pixels.
    let alpha = saturate(linear.a);
    return with_alpha(encode(straight(vec4(linear.rgb, alpha))), alpha);
}

fn decoded(color: vec4<f32>) -> vec4<f32> {
    return with_alpha(decode(straight(color)), color.a);
}

fn from_space(color: vec4<f32>, space: u32) -> vec4<f32> {
    if space == SRGB {
        return saturate(color);
    } else if space == OKLAB {
        return encoded(vec4(oklab_to_linear_rgb(color.rgb / max(color.a, 1e-6)) * color.a, color.a));
    }
    return encoded(color);
}

fn to_space(color: vec4<f32>, space: u32) -> vec4<f32> {
    if space == SRGB {
        return color;
    }
    var stored = decode(straight(color));
    if space == OKLAB {
        stored = linear_rgb_to_oklab(stored + 1e-9);
    }
    return with_alpha(stored, color.a);
}
