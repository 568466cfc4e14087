#import bevy_stylize::{color::decode, picture::{blended, pixel}}

// x is the opacity of the second picture, and y the pixel column at which that picture ends.
@group(0) @binding(0) var<uniform> share: vec4<f32>;
@group(0) @binding(1) var first: texture_2d<f32>;
@group(0) @binding(2) var second: texture_2d<f32>;

@fragment
fn blend(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = vec2<i32>(position.xy);
    return mix(pixel(first, p), pixel(second, p), share.x * f32(position.x < share.y));
}

// Downsamples the middle of the picture into a thumbnail. Here the uniform is the thumbnail's size.
@fragment
fn shrink(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let size = vec2<f32>(textureDimensions(first));
    let scale = min(size.x / share.x, size.y / share.y);
    var sum = vec3(0.0);
    for (var i = 0; i < 16; i++) {
        let within = (vec2<f32>(vec2(i % 4, i / 4)) - 1.5) / 4.0;
        sum += blended(first, 0.5 * size + (position.xy + within - 0.5 * share.xy) * scale).rgb;
    }
    return vec4(decode(sum / 16.0), 1.0);
}
