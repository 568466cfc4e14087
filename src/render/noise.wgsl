// Repeatable randomness. The hash is PCG, as Jarzynski and Olano recommend in "Hash Functions
// for GPU Rendering" (2020).
#define_import_path bevy_stylize::noise

#import bevy_stylize::rounding::{int_of, texel_of}

fn hash(seed: u32) -> u32 {
    let state = seed * 747796405u + 2891336453u;
    let word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    return (word >> 22u) ^ word;
}

fn random_bytes(seed: u32) -> vec4<f32> {
    return vec4<f32>(vec4<i32>((vec4(hash(seed)) >> vec4(0u, 8u, 16u, 24u)) & vec4(0xffu)));
}

// Four numbers from 0 to 1.
fn random(seed: u32) -> vec4<f32> {
    return random_bytes(seed) * (1.0 / 255.0);
}

// A lattice point's seed is the dot product of its coordinates with these strides.
const STRIDES = vec3(1u, 19349663u, 83492791u);

// The two corners of a cell's edge along x, weighted.
fn along_x(corner: u32, weights: vec2<f32>) -> vec4<f32> {
    return mat2x4(random_bytes(corner), random_bytes(corner + STRIDES.x)) * weights;
}

// The four corners of a cell's face in x and y, weighted bilinearly.
fn across_xy(corner: u32, t: vec2<f32>, weight: f32) -> vec4<f32> {
    let x = vec2(1.0 - t.x, t.x) * weight;
    return along_x(corner, x * (1.0 - t.y)) + along_x(corner + STRIDES.y, x * t.y);
}

// Four independent channels of value noise from -1 to 1, with features one unit across.
fn value_noise(p: vec3<f32>) -> vec4<f32> {
    let corner = dot(bitcast<vec3<u32>>(vec3(texel_of(p.xy), int_of(p.z))), STRIDES);
    let t = smoothstep(vec3(0.0), vec3(1.0), fract(p));
    return (across_xy(corner, t.xy, 1.0 - t.z) + across_xy(corner + STRIDES.z, t.xy, t.z)) * (2.0 / 255.0) - 1.0;
}

// A 2D slice of `value_noise`, at z = `layer`.
fn flat_noise(p: vec2<f32>, layer: f32) -> vec4<f32> {
    let corner = dot(bitcast<vec3<u32>>(vec3(texel_of(p), int_of(layer))), STRIDES);
    return across_xy(corner, smoothstep(vec2(0.0), vec2(1.0), fract(p)), 2.0 / 255.0) - 1.0;
}

// Value noise that is fixed to `p`, with features about `size` across. It cross-fades between the two nearest octaves,
// so `size` can change smoothly.
fn noise_of_size(p: vec3<f32>, size: f32) -> vec4<f32> {
    let level = log2(size);
    let fine = p * exp2(-floor(level));
    return mix(value_noise(fine), value_noise(fine / 2.0), fract(level));
}
