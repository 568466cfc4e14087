// Round dots on rotated grids. A dot's area is the ink coverage that the local colour needs.

#import bevy_stylize::{
    color::{luma, max_channel},
    picture::{straight, with_alpha},
}

struct Halftone {
    black: vec3<f32>,
    size: f32,
    paper: vec3<f32>,
    strength: f32,
    cosines: vec4<f32>,
    sines: vec4<f32>,
    flat_below: f32,
    contrast: f32,
}

@group(0) @binding(48) var<uniform> halftone: Halftone;

const PI: f32 = 3.1415927;

// What each process ink takes out of white.
const CYAN: vec3<f32> = vec3(1.0, 0.28, 0.05);
const MAGENTA: vec3<f32> = vec3(0.06, 0.92, 0.38);
const YELLOW: vec3<f32> = vec3(0.0, 0.05, 0.95);

// How much of the pixel each of four screens covers.
fn screens(p: vec2<f32>, shares: vec4<f32>) -> vec4<f32> {
    let u = fract((p.x * halftone.cosines + p.y * halftone.sines) / halftone.size) - 0.5;
    let v = fract((p.y * halftone.cosines - p.x * halftone.sines) / halftone.size) - 0.5;
    // Dots touch at a coverage of π/4. From there on, the gaps at the cell's corners close.
    let gaps = (sqrt(0.5) - 0.5) * pow((1.0 - shares) / (1.0 - PI / 4.0) + 1e-9, vec4(0.55));
    let radii = select(sqrt(0.5) - gaps, sqrt(shares / PI), shares < vec4(PI / 4.0));
    // A dot or gap that is smaller than the soft edge gets a harder one, so that it can vanish.
    let edge = clamp(2.0 * min(radii, gaps), vec4(1e-4), vec4(1.0 / halftone.size));
    return saturate((radii - sqrt(u * u + v * v)) / edge + 0.5);
}

// The tones that are to be printed.
fn prepared(own: vec4<f32>) -> vec3<f32> {
    return saturate(mix(vec3(0.5), straight(own), halftone.contrast));
}

fn printed(own: vec4<f32>, colors: vec3<f32>, key: f32) -> vec4<f32> {
    let print = mix(halftone.paper * colors, halftone.black, key);
    let flat = saturate(10.0 * (halftone.flat_below - luma(straight(own))));
    return with_alpha(mix(straight(own), print, halftone.strength * (1.0 - flat)), own.a);
}

fn mono(own: vec4<f32>, position: vec2<f32>) -> vec4<f32> {
    return printed(own, vec3(1.0), screens(position, vec4(saturate(1.0 - luma(prepared(own))))).w);
}

fn overprinted(shares: vec3<f32>) -> vec3<f32> {
    return (1.0 - shares.x * CYAN) * (1.0 - shares.y * MAGENTA) * (1.0 - shares.z * YELLOW);
}

// Each ink also absorbs from the other two channels, so the coverages are found by fixed-point iteration.
fn corrected(shares: vec3<f32>, wanted: vec3<f32>) -> vec3<f32> {
    return saturate(shares + overprinted(shares) - wanted);
}

fn cmyk(own: vec4<f32>, position: vec2<f32>) -> vec4<f32> {
    let color = prepared(own);
    // Black dots would dirty a light colour, so they come in with the shadows.
    let grey = 1.0 - max_channel(color);
    let key = grey * smoothstep(0.0, 0.6, grey);
    let wanted = saturate(color / max(1.0 - key, 1e-3));
    let shares = corrected(corrected(corrected(1.0 - wanted, wanted), wanted), wanted);
    let covered = screens(position, vec4(shares, key));
    return printed(own, overprinted(covered.xyz), covered.w);
}
