// Fast float-to-integer floor, valid within ±4 million. `i32(x)` must handle NaN and overflow, which some drivers do
// one pixel at a time, at as much cost as a whole filter.
#define_import_path bevy_stylize::rounding

// Adding 1.5 × 2²³ leaves a whole number in the lowest bits of a float.
const SHIFT: f32 = 12582912.0;
const SHIFT_BITS: i32 = 0x4b400000;

fn int_of(x: f32) -> i32 {
    return bitcast<i32>(floor(x) + SHIFT) - SHIFT_BITS;
}

fn texel_of(p: vec2<f32>) -> vec2<i32> {
    return vec2(int_of(p.x), int_of(p.y));
}

fn uints_of(v: vec4<f32>) -> vec4<u32> {
    return vec4<u32>(vec4(texel_of(v.xy), texel_of(v.zw)));
}
