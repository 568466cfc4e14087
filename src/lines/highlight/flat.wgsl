// Converts sprite alpha into the texture of coverage and rank that `flood.wgsl` reads.

#import bevy_stylize::rounding::texel_of

@group(0) @binding(2) var<uniform> weights: vec4<f32>;
@group(1) @binding(0) var whole: texture_2d<f32>;
@group(1) @binding(1) var with_bit: texture_2d<f32>;

// Below this alpha a pixel is empty, as in a faint glow round a sprite. From `SOLID` on it is fully covered.
const FAINT: f32 = 0.1;
const SOLID: f32 = 0.43;

fn alpha_at(pixel: vec2<i32>) -> f32 {
    return textureLoad(whole, clamp(pixel, vec2(0), vec2<i32>(textureDimensions(whole)) - 1), 0).a;
}

// Alpha is taken relative to its neighbours', which tells an anti-aliased edge from the inside of a translucent sprite.
fn coverage(pixel: vec2<i32>, alpha: f32) -> f32 {
    var full = SOLID;
    if (alpha > FAINT) & (alpha < SOLID) {
        let around = max(max(alpha_at(pixel + vec2(1, 0)), alpha_at(pixel - vec2(1, 0))), max(alpha_at(pixel + vec2(0, 1)), alpha_at(pixel - vec2(0, 1))));
        full = clamp(around, alpha, SOLID);
    }
    return saturate((alpha - FAINT) / (full - FAINT));
}

@fragment
fn invert(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let pixel = texel_of(position.xy);
    return vec4(1.0 - coverage(pixel, alpha_at(pixel)));
}

@fragment
fn add_bit(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let pixel = texel_of(position.xy);
    let alpha = alpha_at(pixel);
    let is_set = (textureLoad(with_bit, pixel, 0).a > 0.5 * alpha) & (alpha > FAINT);
    return weights * vec4(coverage(pixel, alpha), vec2(f32(is_set)), 0.0);
}
