// Converts sprite alpha into the texture of coverage and rank that `flood.wgsl` reads.

#import bevy_stylize::rounding::texel_of

@group(0) @binding(2) var<uniform> weights: vec4<f32>;
@group(1) @binding(0) var whole: texture_2d<f32>;
@group(1) @binding(1) var with_bit: texture_2d<f32>;

// A translucent sprite counts as solid, and a faint glow round a sprite as empty.
fn coverage(alpha: f32) -> f32 {
    return saturate((alpha - 0.1) * 3.0);
}

@fragment
fn invert(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return vec4(1.0 - coverage(textureLoad(whole, texel_of(position.xy), 0).a));
}

@fragment
fn add_bit(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let alpha = textureLoad(whole, texel_of(position.xy), 0).a;
    let is_set = (textureLoad(with_bit, texel_of(position.xy), 0).a > 0.5 * alpha) & (coverage(alpha) > 0.0);
    return weights * vec4(coverage(alpha), vec2(f32(is_set)), 0.0);
}
