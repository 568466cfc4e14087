// The jump flood passes of `flood.rs`, in their order. A seed is a point on a shape's boundary.

#import bevy_stylize::{
    depth::load_depth,
    internal::screen::{quad_corner, view, within_view},
    internal::table::{bytes_of, color_of, table},
    picture::{blended, pixel},
    rounding::{int_of, texel_of},
}

struct Flood {
    shown: vec4<f32>,
    drawn: vec4<f32>,
    blocks: vec3<f32>,
    step: i32,
    reach: i32,
    is_filled: f32,
    padding: vec2<f32>,
}

@group(0) @binding(2) var<uniform> flood: Flood;
// Red is whether to draw a tile, and green whether a shape covers any of it.
@group(1) @binding(0) var tiles: texture_2d<f32>;
// Red is the coverage of the pixel's top highlight. Green and blue hold its rank, five bits each.
@group(1) @binding(1) var shapes: texture_2d<f32>;
@group(1) @binding(2) var unseen: texture_2d<f32>;
@group(1) @binding(3) var seeds: texture_2d<u32>;
#ifdef MULTISAMPLED
@group(1) @binding(4) var ranks: texture_multisampled_2d<f32>;
#else
@group(1) @binding(4) var ranks: texture_2d<f32>;
#endif

const TILE: f32 = 16.0;
const NO_SEED: f32 = 1e4;
// The glow's opacity at the line's outer edge.
const GLOW: f32 = 0.6;

fn rank_of_sample(place: vec2<i32>, sample: i32) -> f32 {
#ifdef MULTISAMPLED
    return load_depth(ranks, place, sample);
#else ifdef DOUBLED
    return load_depth(ranks, 2 * place + vec2(sample & 1, sample >> 1u), 0);
#else
    return load_depth(ranks, place, 0);
#endif
}

@fragment
fn resolve(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = texel_of(position.xy);
    let all = round(1024.0 * vec4(rank_of_sample(p, 0), rank_of_sample(p, 1), rank_of_sample(p, 2), rank_of_sample(p, 3)));
    let top = max(max(all.x, all.y), max(all.z, all.w));
    if top <= 0.0 {
        discard;
    }
    // Ranks are stored in steps of 8/255, so that a difference survives the averaging in `classify`.
    let high = floor(top / 32.0);
    return vec4(dot(step(vec4(top), all), vec4(0.25)), vec2(top - 32.0 * high, high) * (8.0 / 255.0), 0.0);
}

// Returns the coverage and the rank at a pixel.
fn shape_at(place: vec2<i32>) -> vec2<f32> {
    let texel = textureLoad(shapes, within_view(place), 0);
    return vec2(texel.r, round(dot(texel.gb, vec2(1.0, 32.0)) * (255.0 / 8.0)));
}

// Whether a boundary passes through a tile or the pixels round it. Each bilinear tap averages four pixels.
@fragment
fn classify(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let viewport = view.main_pass_viewport;
    var least = vec3(1.0);
    var most = vec3(0.0);
    for (var y = 0.0; y <= TILE; y += 2.0) {
        for (var x = 0.0; x <= TILE; x += 2.0) {
            let within = floor(position.xy) * TILE + vec2(x, y);
            let mean = blended(shapes, viewport.xy + clamp(within, vec2(0.5), viewport.zw - 0.5)).rgb;
            least = min(least, mean);
            most = max(most, mean);
        }
    }
    let differs = least.r < 0.99 || any(most.gb - least.gb > vec2(0.005));
    return vec4(f32(differs && most.r > 0.0), f32(most.r > 0.0), 0.0, 0.0);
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
    let share = (view.main_pass_viewport.xy + (vec2<f32>(place) + corner) * TILE - flood.drawn.xy) / flood.drawn.zw;
    return vec4((share - 0.5) * vec2(2.0, -2.0), 0.0, 1.0);
}

// A seed's first word holds the offset to it, in eighths of a pixel, and its shape's visibility there. The second holds
// its width and glow, in quarter pixels, and its rank. A second word of 0 means no seed.
fn pack_way(way: vec2<f32>) -> u32 {
    let steps = vec2<u32>(texel_of(clamp(way * 8.0 + 4096.5, vec2(0.0), vec2(8191.0))));
    return steps.x | (steps.y << 13u);
}

fn lengths_of(style: u32) -> vec2<f32> {
    return vec2<f32>(vec2<i32>(vec2(style, style >> 10u) & vec2(1023u))) / 4.0;
}

// The visible fraction of a shape at a pixel. It is dilated a little, since a foot just inside the floor should not
// count as hidden, and the camera's samples lie elsewhere in the pixel.
fn shown_share(place: vec2<f32>, covered: f32) -> f32 {
    let around = vec4(
        blended(unseen, place + vec2(-1.5, -1.5)).r,
        blended(unseen, place + vec2(1.5, -1.5)).r,
        blended(unseen, place + vec2(-1.5, 1.5)).r,
        blended(unseen, place + vec2(1.5, 1.5)).r,
    );
    return saturate(dot(1.0 - around, vec4(2.0)) + (1.0 - blended(unseen, place).r) / max(covered, 0.25));
}

// The coverage of `rank` at a pixel. A higher rank counts as full: it overlaps this shape, and is no boundary of it.
fn covered_by(rank: f32, place: vec2<i32>) -> f32 {
    let shape = shape_at(place);
    return select(shape.x * f32(shape.y == rank), 1.0, shape.y > rank);
}

// Writes the first seeds. Coverage gives the boundary's distance from the pixel centre, its gradient the direction.
@fragment
fn sow(@builtin(position) position: vec4<f32>) -> @location(0) vec2<u32> {
    let place = texel_of(position.xy);
    let own = shape_at(place);
    var seed = vec2(0u);
    if own.x > 0.0 {
        let before = vec2(covered_by(own.y, place - vec2(1, 0)), covered_by(own.y, place - vec2(0, 1)));
        let after = vec2(covered_by(own.y, place + vec2(1, 0)), covered_by(own.y, place + vec2(0, 1)));
        if own.x < 0.99 || any(min(before, after) <= vec2(0.0)) {
            let inwards = (after - before) / max(distance(after, before), 1e-3);
            let shown = u32(shown_share(position.xy, own.x) * 63.0 + 0.5);
            seed = vec2(pack_way(inwards * (0.5 - own.x)) | (shown << 26u), table[u32(own.y)].w | (u32(own.y) << 20u));
        }
    }
    return seed;
}

struct Seed {
    way: vec2<f32>,
    bits: vec2<u32>,
    // The lowest cost wins: the highest-ranked line that reaches the pixel, or else the strongest glow.
    cost: f32,
}

fn seed_near(place: vec2<f32>, index: i32) -> Seed {
    let other = within_view(texel_of(place) + (vec2(index % 3, index / 3) - 1) * flood.step);
    let bits = textureLoad(seeds, other, 0).xy;
    let way = vec2<f32>(vec2<i32>(vec2(bits.x, bits.x >> 13u) & vec2(8191u))) / 8.0 + vec2<f32>(other) - 511.5 - place;
    let lengths = lengths_of(bits.y);
    let beyond = length(way) - lengths.x - 1.0;
    let cost = select(beyond / (lengths.y + 1.0), beyond - 256.0 * f32(i32(bits.y >> 20u)), beyond < 0.0);
    return Seed(way, bits, select(cost, NO_SEED, bits.y == 0u));
}

fn either(a: Seed, b: Seed, takes_b: bool) -> Seed {
    return Seed(select(a.way, b.way, takes_b), select(a.bits, b.bits, takes_b), select(a.cost, b.cost, takes_b));
}

@fragment
fn jump(@builtin(position) position: vec4<f32>) -> @location(0) vec2<u32> {
    var best = Seed(vec2(0.0), vec2(0u), NO_SEED);
    for (var i = 0; i < 9; i++) {
        let seed = seed_near(position.xy, i);
        best = either(best, seed, seed.cost < best.cost);
    }
    return vec2(pack_way(best.way) | (best.bits.x & 0xfc000000u), best.bits.y);
}

fn premultiplied(bits: u32) -> vec4<f32> {
    let color = color_of(bits);
    return vec4(color.rgb * color.a, color.a);
}

// The colour of a seed's line and glow at a pixel whose own coverage and rank are `shape`.
fn line_of(seed: Seed, shape: vec2<f32>) -> vec4<f32> {
    let rank = seed.bits.y >> 20u;
    let lengths = lengths_of(seed.bits.y);
    let away = length(seed.way);
    let unit = flood.drawn.w / flood.shown.w;
    let fine = saturate(0.5 - (away - max(lengths.x, unit)) / unit) * min(lengths.x / unit, 1.0);
    let line = select(fine, f32(away < lengths.x - 0.2), flood.blocks.z > 0.0);
    let faded = saturate(1.0 - max(away - lengths.x, 0.0) / max(lengths.y, 1e-6)) * sign(lengths.y);
    let share = max(line, GLOW * faded * faded * faded) * (1.0 - shape.x * f32(f32(rank) <= shape.y));
    var color = vec4(0.0);
    if share > 0.0 {
        color = share * mix(premultiplied(table[rank].y), premultiplied(table[rank].x), f32(seed.bits.x >> 26u) / 63.0);
    }
    return color;
}

@fragment
fn paint(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let own = position.xy - flood.shown.xy;
    let middle = flood.blocks.xy + (floor((own - flood.blocks.xy) / max(flood.blocks.z, 1.0)) + 0.5) * flood.blocks.z;
    let scale = flood.drawn.zw / flood.shown.zw;
    let place = select(flood.drawn.xy + own * scale, floor(flood.drawn.xy + middle * scale) + 0.5, flood.blocks.z > 0.0);
    let shape = vec2(blended(shapes, place).r, shape_at(texel_of(place)).y);
    var fill = vec4(0.0);
    if shape.x > 0.0 {
        let entry = table[u32(int_of(shape.y))];
        let shares = bytes_of(entry.z);
        fill = shape.x * mix(premultiplied(entry.y) * shares.y, premultiplied(entry.x) * shares.x, shown_share(place, shape.x));
    }
    // Also keep another highlight's best seed, which shows under the top line's anti-aliased rim.
    var best = Seed(vec2(0.0), vec2(0u), NO_SEED);
    var second = best;
    for (var i = 0; i < 9; i++) {
        let seed = seed_near(place, i);
        let wins = seed.cost < best.cost;
        let loser = either(seed, best, wins);
        second = either(second, loser, seed.bits.y != best.bits.y && loser.cost < second.cost);
        best = either(best, seed, wins);
    }
    let top = line_of(best, shape);
    let lines = top + line_of(second, shape) * (1.0 - top.a) * f32(second.bits.y != best.bits.y);
    return lines + fill * select(1.0, 1.0 - lines.a, f32(best.bits.y >> 20u) > shape.y);
}
