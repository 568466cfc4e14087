// The passes of `flood.rs`, in their order. A seed is a point on the shape's boundary.

#import bevy_stylize::{internal::screen::{quad_corner, to_ndc, view, within_view}, picture::{blended, pixel}}

struct Flood {
    seen: vec4<f32>,
    hidden: vec4<f32>,
    fill: vec2<f32>,
    width: f32,
    glow: f32,
    scale: f32,
    step: i32,
    reach: i32,
    is_filled: f32,
}

@group(0) @binding(2) var<uniform> flood: Flood;
// In red whether a tile is to be drawn, and in green whether the shape covers any of it.
@group(1) @binding(0) var tiles: texture_2d<f32>;
@group(1) @binding(1) var coverage: texture_2d<f32>;
@group(1) @binding(2) var visibility: texture_2d<f32>;
@group(1) @binding(3) var seeds: texture_2d<u32>;

const TILE: f32 = 16.0;
const NO_SEED: f32 = 1e4;
// How much a glow covers where it leaves the line.
const GLOW: f32 = 0.6;

// Whether the boundary passes through a tile or the pixels round it. Each read is the mean of four.
@fragment
fn classify(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let viewport = view.main_pass_viewport;
    var range = vec2(1.0, 0.0);
    for (var y = 0.0; y <= TILE; y += 2.0) {
        for (var x = 0.0; x <= TILE; x += 2.0) {
            let within = floor(position.xy) * TILE + vec2(x, y);
            let mean = blended(coverage, viewport.xy + clamp(within, vec2(0.5), viewport.zw - 0.5)).r;
            range = vec2(min(range.x, mean), max(range.y, mean));
        }
    }
    return vec4(f32(range.x < 0.99 && range.y > 0.0), f32(range.y > 0.0), 0.0, 0.0);
}

@fragment
fn widen(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let own = vec2<i32>(position.xy);
    let side = 2 * flood.reach + 1;
    var is_near = 0.0;
    for (var i = 0; i < side * side && is_near <= 0.0; i++) {
        is_near = pixel(tiles, own + vec2(i % side, i / side) - flood.reach).r;
    }
    return vec4(is_near, pixel(tiles, own).g, 0.0, 0.0);
}

@vertex
fn tile(@builtin(vertex_index) index: u32) -> @builtin(position) vec4<f32> {
    let columns = textureDimensions(tiles).x;
    let place = vec2(index / 6u % columns, index / 6u / columns);
    let kind = textureLoad(tiles, place, 0);
    let corner = quad_corner(index) * max(kind.r, kind.g * flood.is_filled);
    return vec4(to_ndc(view.main_pass_viewport.xy + (vec2<f32>(place) + corner) * TILE), 0.0, 1.0);
}

// The way to a seed in eighths of a pixel, and how much of the shape shows there. 0 is no seed.
fn pack_seed(seed: vec3<f32>) -> u32 {
    let way = vec2<u32>(clamp(seed.xy * 8.0 + 4096.5, vec2(0.0), vec2(8191.0)));
    return way.x | (way.y << 13u) | (u32(seed.z * 62.0 + 1.5) << 26u);
}

fn seed_at(place: vec2<i32>) -> vec3<f32> {
    let bits = textureLoad(seeds, place, 0).x;
    let way = vec2<f32>(vec2(bits, bits >> 13u) & vec2(8191u)) / 8.0 - 512.0;
    return vec3(select(way, vec2(NO_SEED), bits == 0u), (f32(bits >> 26u) - 1.0) / 62.0);
}

// The share that shows, of what a mask's red and green cover.
fn shown_share(mask: vec2<f32>) -> f32 {
    return select(1.0, saturate(mask.y / mask.x), mask.x > 0.0);
}

fn covered(place: vec2<i32>) -> f32 {
    return textureLoad(coverage, within_view(place), 0).r;
}

// Coverage says how far the boundary is from the pixel's centre, and its slope in which direction.
@fragment
fn sow(@builtin(position) position: vec4<f32>) -> @location(0) u32 {
    let place = vec2<i32>(position.xy);
    let own = covered(place);
    var seed = 0u;
    if own > 0.0 {
        let before = vec2(covered(place - vec2(1, 0)), covered(place - vec2(0, 1)));
        let after = vec2(covered(place + vec2(1, 0)), covered(place + vec2(0, 1)));
        if own < 0.99 || any(min(before, after) <= vec2(0.0)) {
            let inwards = (after - before) / max(distance(after, before), 1e-3);
            seed = pack_seed(vec3(inwards * (0.5 - own), shown_share(blended(visibility, position.xy + 0.5 * inwards).rg)));
        }
    }
    return seed;
}

fn nearer_seed(best: vec3<f32>, place: vec2<f32>, way: vec2<i32>) -> vec3<f32> {
    let other = within_view(vec2<i32>(place) + way * flood.step);
    let seed = seed_at(other) + vec3(vec2<f32>(other) + 0.5 - place, 0.0);
    return select(best, seed, dot(seed.xy, seed.xy) < dot(best.xy, best.xy));
}

fn nearest_in_row(best: vec3<f32>, place: vec2<f32>, y: i32) -> vec3<f32> {
    return nearer_seed(nearer_seed(nearer_seed(best, place, vec2(0, y)), place, vec2(-1, y)), place, vec2(1, y));
}

// The nearest of the seeds that nine pixels know of, from `place`.
fn nearest_seed(place: vec2<f32>) -> vec3<f32> {
    return nearest_in_row(nearest_in_row(nearest_in_row(vec3(NO_SEED), place, 0), place, -1), place, 1);
}

@fragment
fn jump(@builtin(position) position: vec4<f32>) -> @location(0) u32 {
    let seed = nearest_seed(position.xy);
    return select(0u, pack_seed(seed), seed.x < NO_SEED / 2.0);
}

@fragment
fn paint(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let place = view.main_pass_viewport.xy + (position.xy - view.main_pass_viewport.xy) * flood.scale;
    let inside = blended(coverage, place).r;
    let shows = shown_share(blended(visibility, place).rg);
    var color = inside * mix(flood.hidden * flood.fill.y, flood.seen * flood.fill.x, shows);
    if inside < 1.0 {
        let seed = nearest_seed(place);
        let beyond = length(seed.xy) - flood.width;
        let line = saturate(0.5 - (length(seed.xy) - max(flood.width, flood.scale)) / flood.scale) * min(flood.width / flood.scale, 1.0);
        let faded = saturate(1.0 - max(beyond, 0.0) / max(flood.glow, 1e-6)) * sign(flood.glow);
        color += (1.0 - inside) * max(line, GLOW * faded * faded * faded) * mix(flood.hidden, flood.seen, saturate(seed.z));
    }
    return color;
}
