// The gradient operator of Irwin Sobel and Gary Feldman (1968).

#import bevy_stylize::{
    color::luma,
    rounding::texel_of,
    picture::{over_white, pixel, straight, with_alpha},
}

struct Sobel {
    ink: vec4<f32>,
    threshold: f32,
    // One logical pixel, in physical ones.
    reach: i32,
    luma_only: u32,
    over_picture: u32,
}

@group(0) @binding(0) var<uniform> sobel: Sobel;
@group(0) @binding(1) var picture: texture_2d<f32>;

fn at(p: vec2<i32>, x: i32, y: i32) -> vec3<f32> {
    return over_white(pixel(picture, p + vec2(x, y) * sobel.reach));
}

fn magnitude(p: vec2<i32>) -> vec3<f32> {
    let falling = at(p, 1, 1) - at(p, -1, -1);
    let rising = at(p, 1, -1) - at(p, -1, 1);
    let Gx = falling + rising + 2.0 * (at(p, 1, 0) - at(p, -1, 0));
    let Gy = falling - rising + 2.0 * (at(p, 0, 1) - at(p, 0, -1));
    if sobel.luma_only != 0u {
        return vec3(length(vec2(luma(Gx), luma(Gy))));
    }
    return sqrt(Gx * Gx + Gy * Gy);
}

@fragment
fn edges(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = texel_of(position.xy);
    let own = pixel(picture, p);
    let strength = magnitude(p);
    let coverage = saturate(strength) * step(vec3(sobel.threshold), strength) * sobel.ink.a;
    let ground = select(vec3(1.0), straight(own), sobel.over_picture != 0u);
    return with_alpha(mix(ground, sobel.ink.rgb, coverage), own.a);
}
