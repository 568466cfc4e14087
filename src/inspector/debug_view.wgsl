#import bevy_stylize::{flow::{along, anisotropy}, noise::random, picture::{blended, pixel}, rounding::texel_of}

@group(0) @binding(0) var<uniform> texel_size: vec4<f32>;
@group(0) @binding(1) var values: texture_2d<f32>;
@group(0) @binding(2) var objects: texture_2d<u32>;

@fragment
fn show_depth(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let away = max(pixel(values, texel_of(position.xy)).r, 1e-6);
    return vec4(vec3((1.0 - 0.2 * fract(4.0 * log2(away))) / (1.0 + away / 20.0)), 1.0);
}

@fragment
fn show_normals(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return vec4(0.5 + 0.5 * pixel(values, texel_of(position.xy)).xyz, 1.0);
}

@fragment
fn show_ids(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let id = textureLoad(objects, texel_of(position.xy), 0).r;
    return vec4((0.2 + 0.8 * random(id).rgb) * f32(id > 0u), 1.0);
}

@fragment
fn show_flow(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let tensor = blended(values, position.xy / texel_size.x);
    let way = along(tensor);
    // Doubling the angle gives opposite directions the same hue.
    let hue = cos(2.0 * atan2(way.y, way.x) - vec3(0.0, 2.094, 4.189));
    return vec4(0.5 + 0.5 * hue * anisotropy(tensor), 1.0);
}
