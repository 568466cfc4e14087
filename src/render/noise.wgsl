// Repeatable randomness. The hash is PCG, as Jarzynski and Olano recommend in "Hash Functions
// for GPU Rendering" (2020).
#define_import_path bevy_stylize::internal::noise

#import bevy_stylize::internal::whole::{int_of, texel_of}

fn hash(seed: u32) -> u32 {
    let state = seed * 747796405u + 2891336453u;
    let word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    return (word >> 22u) ^ word;
}

// Four numbers from 0 to 1.
fn random(seed: u32) -> vec4<f32> {
    return vec4<f32>(vec4<i32>((vec4(hash(seed)) >> vec4(0u, 8u, 16u, 24u)) & vec4(0xffu))) * (1.0 / 255.0);
}

fn at_corner(corner: vec3<i32>) -> vec4<f32> {
    return random(dot(bitcast<vec3<u32>>(corner), vec3(1u, 19349663u, 83492791u)));
}

fn along_x(corner: vec3<i32>, t: f32) -> vec4<f32> {
    return mix(at_corner(corner), at_corner(corner + vec3(1, 0, 0)), t);
}

// Four smooth fields from -1 to 1, with features one unit across.
fn value_noise(p: vec3<f32>) -> vec4<f32> {
    let cell = vec3(texel_of(p.xy), int_of(p.z));
    let t = smoothstep(vec3(0.0), vec3(1.0), fract(p));
    let near = mix(along_x(cell, t.x), along_x(cell + vec3(0, 1, 0), t.x), t.y);
    let far = mix(along_x(cell + vec3(0, 0, 1), t.x), along_x(cell + vec3(0, 1, 1), t.x), t.y);
    return 2.0 * mix(near, far, t.z) - 1.0;
}

// Noise that sticks to `p`, with features of about `size` whatever that is: it fades from one
// power of two to the next.
fn noise_of_size(p: vec3<f32>, size: f32) -> vec4<f32> {
    let level = log2(size);
    let fine = p * exp2(-floor(level));
    return mix(value_noise(fine), value_noise(fine / 2.0), fract(level));
}
