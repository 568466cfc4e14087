#import bevy_stylize::picture::pixel

// The share of the second picture, and the x at which that ends.
@group(0) @binding(0) var<uniform> share: vec4<f32>;
@group(0) @binding(1) var first: texture_2d<f32>;
@group(0) @binding(2) var second: texture_2d<f32>;

@fragment
fn blend(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = vec2<i32>(position.xy);
    return mix(pixel(first, p), pixel(second, p), share.x * f32(position.x < share.y));
}
