#import bevy_stylize::picture::pixel

@group(0) @binding(0) var<uniform> number: vec4<f32>;
@group(0) @binding(1) var first: texture_2d<f32>;
@group(0) @binding(2) var second: texture_2d<f32>;

@fragment
fn measure(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = vec2<i32>(position.xy);
    return vec4(pixel(second, p).xy * 0.5 + 0.5, saturate(pixel(first, p).r / 10.0), 1.0);
}

@fragment
fn overlay(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = vec2<i32>(position.xy);
    return mix(pixel(first, p), pixel(second, p), number.x);
}

@fragment
fn flip(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return pixel(first, vec2<i32>(vec2(number.x - position.x, position.y)));
}

@group(0) @binding(256) var<uniform> share: vec4<f32>;

fn dim(color: vec4<f32>, position: vec2<f32>) -> vec4<f32> {
    return vec4(color.rgb * share.x + vec3(floor(position.x) / 1020.0, 0.0, 0.0), color.a);
}

@group(0) @binding(273) var ids: texture_2d<u32>;
@group(0) @binding(274) var highlighted: texture_2d<f32>;
@group(0) @binding(275) var tags: texture_2d<f32>;

@fragment
fn chart(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = vec2<i32>(position.xy);
    let is_first = textureLoad(ids, p, 0).x == textureLoad(ids, vec2(0, p.y), 0).x;
    return vec4(f32(is_first), pixel(highlighted, p).r, pixel(tags, p).r, 1.0);
}
