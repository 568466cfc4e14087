// The structure tensor of a colour picture, after Di Zenzo, "A Note on the Gradient of a
// Multi-Image" (1986). `flow.wgsl` reads it.

#import bevy_stylize::{
    flow::TENSOR_SCALE,
    picture::{blended, over_white},
}

struct Tensor {
    @size(16) stride: vec2<f32>,
}

@group(0) @binding(0) var<uniform> tensor: Tensor;
@group(0) @binding(1) var source: texture_2d<f32>;

// The mean of the four pixels round a corner.
fn corner(centre: vec2<f32>, x: f32, y: f32) -> vec3<f32> {
    return over_white(blended(source, centre + vec2(x, y) * tensor.stride));
}

// Differences between a pixel's corners are its Sobel gradient.
fn of_pixel(top_left: vec3<f32>, top_right: vec3<f32>, bottom_left: vec3<f32>, bottom_right: vec3<f32>) -> vec3<f32> {
    let falling = bottom_right - top_left;
    let rising = top_right - bottom_left;
    let x = (falling + rising) / 2.0;
    let y = (falling - rising) / 2.0;
    return vec3(dot(x, x) - dot(y, y), 2.0 * dot(x, y), dot(x, x) + dot(y, y));
}

// The mean over 2×2 pixels of (E − G, 2F, E + G).
@fragment
fn measure(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let centre = position.xy * 2.0 * tensor.stride;
    let middle = corner(centre, 0.0, 0.0);
    let left = corner(centre, -1.0, 0.0);
    let right = corner(centre, 1.0, 0.0);
    let top = corner(centre, 0.0, -1.0);
    let bottom = corner(centre, 0.0, 1.0);
    let sum = of_pixel(corner(centre, -1.0, -1.0), top, left, middle)
        + of_pixel(top, corner(centre, 1.0, -1.0), middle, right)
        + of_pixel(left, middle, corner(centre, -1.0, 1.0), bottom)
        + of_pixel(middle, right, bottom, corner(centre, 1.0, 1.0));
    return vec4(sum / 4.0 * TENSOR_SCALE, 0.0);
}

fn pair(p: vec2<f32>, offset: f32) -> vec4<f32> {
    return blended(source, p - offset * tensor.stride) + blended(source, p + offset * tensor.stride);
}

// A nine-tap Gaussian with σ = 2, whose outer taps are read in pairs by bilinear interpolation.
@fragment
fn blur(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = position.xy;
    return 0.204164 * blended(source, p) + 0.304005 * pair(p, 1.407333) + 0.093913 * pair(p, 3.294215);
}
