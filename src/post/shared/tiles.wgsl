// Tileable noise textures, drawn once. Gradient noise is Ken Perlin's, "An Image Synthesizer" (1985).

#import bevy_stylize::noise::random

struct Tile {
    @size(16) side: f32,
}

@group(0) @binding(0) var<uniform> tile: Tile;

fn from_corner(p: vec2<f32>, corner: vec2<f32>, cells: f32, seed: u32) -> f32 {
    let wrapped = vec2<u32>(corner - cells * floor((corner + 0.5) / cells));
    let gradient = random(wrapped.x + 1024u * wrapped.y + 1048576u * seed).xy * 2.0 - 1.0;
    return dot(gradient, p - corner);
}

// About -1 to 1, with `cells` features from side to side.
fn octave(texel: vec2<f32>, cells: f32, seed: u32) -> f32 {
    // Without an offset, all octaves would be 0 at the same lattice points.
    let p = texel / tile.side * cells + random(seed).xy;
    let cell = floor(p);
    let t = smoothstep(vec2(0.0), vec2(1.0), p - cell);
    let top = mix(from_corner(p, cell, cells, seed), from_corner(p, cell + vec2(1.0, 0.0), cells, seed), t.x);
    let bottom = mix(from_corner(p, cell + vec2(0.0, 1.0), cells, seed), from_corner(p, cell + 1.0, cells, seed), t.x);
    return 2.0 * mix(top, bottom, t.y);
}

// Cold-pressed paper: rounded lumps, and finer tooth on them.
fn lumps(p: vec2<f32>) -> f32 {
    return 0.3 * octave(p, 37.0, 1u) + 0.5 * octave(p, 79.0, 2u) + 0.45 * octave(p, 127.0, 3u) + 0.25 * octave(p, 211.0, 4u);
}

// Height, its slope along x and y, and the finest tooth; each is 0.5 on average.
@fragment
fn sheet(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = position.xy;
    let slope = vec2(lumps(p + vec2(0.5, 0.0)) - lumps(p - vec2(0.5, 0.0)), lumps(p + vec2(0.0, 0.5)) - lumps(p - vec2(0.0, 0.5)));
    let tooth = 0.5 * lumps(p) + 0.5 * octave(p, 293.0, 5u) + 0.7 * (random(u32(p.x) + 1024u * u32(p.y)).x - 0.5);
    return 0.5 + 0.5 * vec4(lumps(p), slope, tooth);
}

fn cloud(p: vec2<f32>, seed: u32) -> f32 {
    return 0.7 * octave(p, 9.0, seed) + 0.45 * octave(p, 20.0, seed + 1u) + 0.25 * octave(p, 43.0, seed + 2u) + 0.14 * octave(p, 97.0, seed + 3u);
}

// Four independent channels of fractal noise, with features of about 50 texels.
@fragment
fn clouds(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = position.xy;
    return 0.5 + 0.5 * vec4(cloud(p, 10u), cloud(p, 20u), cloud(p, 30u), cloud(p, 40u));
}
