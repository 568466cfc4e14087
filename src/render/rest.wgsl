// Reads the layer of rest positions, which holds the object and the object-space point that each texel shows.
#define_import_path bevy_stylize::rest

#import bevy_stylize::{depth::load_depth, noise::{hash, value_noise}}
#import bevy_stylize::rounding::{int_of, texel_of}

struct Rest {
    // The object-space position, before morphing and skinning.
    P: vec3<f32>,
    // log2 of a pixel's width in P's units.
    level: f32,
    // Tells objects apart.
    seed: u32,
}

fn pack_rest(P: vec3<f32>, pixel_width: f32, seed: u32) -> vec4<u32> {
    let level = u32(int_of(clamp(log2(pixel_width) + 64.0, 0.0, 127.0) * 512.0));
    return vec4(bitcast<vec3<u32>>(P), level | (seed << 16u));
}

fn rest_at(positions: texture_2d<u32>, texel: vec2<i32>) -> Rest {
    let bits = textureLoad(positions, clamp(texel, vec2(0), vec2<i32>(textureDimensions(positions)) - 1), 0);
    return Rest(bitcast<vec3<f32>>(bits.xyz), f32(bits.w & 0xffffu) / 512.0 - 64.0, bits.w >> 16u);
}

// The offset in P from `own` to a texel, and in w its squared length, which is huge if the texel shows another object.
fn step_to(positions: texture_2d<u32>, own: Rest, texel: vec2<i32>) -> vec4<f32> {
    let other = rest_at(positions, texel);
    let way = other.P - own.P;
    let is_known = other.seed == own.seed && dot(way, way) > 0.0;
    return select(vec4(0.0, 0.0, 0.0, 1e30), vec4(way, dot(way, way)), is_known);
}

// How P changes over `stride`: a forward difference (w is 1), or a backward one where the surface ends (w is 0).
fn rest_slope(positions: texture_2d<u32>, own: Rest, texel: vec2<i32>, stride: vec2<i32>) -> vec4<f32> {
    let after = step_to(positions, own, texel + stride);
    let before = step_to(positions, own, texel - stride);
    return select(vec4(-before.xyz, 0.0), vec4(after.xyz, 1.0), after.w < 1e30 && after.w < 4.0 * before.w);
}

// The texel within `reach` that shows the nearest object, so that what is drawn along an outline
// belongs to the shape and not to its background. `pixel` is where `texel` is in `depths`.
fn nearer_side(
    positions: texture_2d<u32>,
#ifdef MULTISAMPLED
    depths: texture_multisampled_2d<f32>,
#else
    depths: texture_2d<f32>,
#endif
    texel: vec2<i32>,
    pixel: vec2<f32>,
    pixels_per_texel: f32,
    reach: i32,
) -> vec2<i32> {
    let last = vec2<i32>(textureDimensions(depths)) - 1;
    let seed = rest_at(positions, texel).seed;
    var best = texel;
    var nearest = load_depth(depths, min(texel_of(pixel), last), 0);
    var way = vec2(reach, 0);
    for (var i = 0; i < 4; i++) {
        let depth = load_depth(depths, clamp(texel_of(pixel + vec2<f32>(way) * pixels_per_texel), vec2(0), last), 0);
        let is_nearer = depth > nearest && rest_at(positions, texel + way).seed != seed;
        best = select(best, texel + way, is_nearer);
        nearest = select(nearest, depth, is_nearer);
        way = vec2(-way.y, way.x);
    }
    return best;
}

// Four channels of noise that stick to surfaces, with cells of about `size` pixels at any distance and a standard
// deviation of about 0.37. `roughness` is the gain per octave. Callers sample it at every second texel. After Bénard,
// Bousseau and Thollot, "Dynamic Solid Textures for Real-Time Coherent Stylization" (2009).
fn steady_noise(positions: texture_2d<u32>, texel: vec2<i32>, size: f32, roughness: f32, seed: u32) -> vec4<f32> {
    // Rotate the noise so that axis-aligned walls do not line up with its lattice.
    const TURN = mat3x3(0.788, 0.483, -0.382, -0.273, 0.83, 0.486, 0.552, -0.279, 0.786);
    let own = rest_at(positions, texel);
    let apart = max(
        length(rest_slope(positions, own, texel, vec2(2, 0)).xyz),
        length(rest_slope(positions, own, texel, vec2(0, 2)).xyz),
    );
    let level = own.level + log2(size);
    let f = fract(level);
    // As the surface comes nearer, each octave's weight moves through these values from right to left.
    let weights = mix(vec4(0.0, 1.0, roughness, roughness * roughness), vec4(1.0, roughness, roughness * roughness, 0.0), f);
    var sum = vec4(0.0);
    for (var i = 0; i < 4; i++) {
        let octave = int_of(level) + 1 - i;
        let cell = exp2(f32(octave));
        let shift = hash(own.seed + 65536u * u32(octave + 128) + 16777216u * seed);
        let start = vec3<f32>((vec3(shift) >> vec3(0u, 10u, 20u)) & vec3(1023u)) / 8.0;
        // A slanted surface compresses the noise, so fade the octaves that would alias.
        let shows = saturate(cell / max(apart, 1e-30) - 0.6);
        sum += weights[i] * shows * value_noise(TURN * own.P / cell + start);
    }
    return sum / length(weights);
}
