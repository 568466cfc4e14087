// Dots on a surface. Coming closer only adds dots between the old ones: the idea of Rune Skovbo
// Johansen's surface-stable fractal dithering (2025), here on irregular points.
#define_import_path bevy_stylize::dots

#import bevy_render::maths::PI
#import bevy_stylize::{
    anchor::{Anchor, Chart, chart, chart_footprint},
    model::load_map,
}

// These must match `dot_map.rs`.
const TEXELS: f32 = 256.0;
const SPARSEST_DOTS: f32 = 1024.0;
const LAYERS: f32 = 8.0;
const STEPS_PER_TEXEL: f32 = 12.0;

// Above `DENSEST` ink per area, dots grow instead of multiplying. Below `THINNEST`, they shrink.
const DENSEST: f32 = 0.42;
const THINNEST: f32 = 0.05;

// The total dot area needed for a given `coverage`, allowing for overlap. The curve is fitted to the dot map.
fn ink_for(coverage: f32) -> f32 {
    return coverage + 0.45 * (-log(max(1.0 - coverage, 1e-4)) - coverage) * coverage;
}

fn chart_dots(instance: u32, map: u32, dot_size: f32, flat: Chart, sharpness: f32, coverage: f32) -> f32 {
    let ink = ink_for(coverage);
    let axes = chart_footprint(flat);
    let per_pixel = sqrt(axes.x * axes.y);
    let spacing = dot_size * sqrt(PI / 4.0 / clamp(ink, THINNEST, DENSEST));

    // One tile of the map, a power of two wide, holds from 1 to 4 times its sparsest set.
    let level = log2(per_pixel * spacing * sqrt(SPARSEST_DOTS));
    let side = exp2(ceil(level));
    let stage = min((ceil(level) - level) * LAYERS, LAYERS - 1e-3);
    let p = fract(flat.uv / side) * TEXELS;
    let texel = min(floor(p), vec2(TEXELS - 1.0));
    let nearest = load_map(instance, map, vec2<i32>(texel + vec2(0.0, floor(stage) * TEXELS)));
    let offsets = ((nearest * 255.0 - 128.0) / STEPS_PER_TEXEL + (texel + 0.5 - p).xyxy) * side / TEXELS;

    let radius = spacing * sqrt(ink / PI);
    // Foreshortening is undone as far as there is room between the dots.
    let to_pixels = rounding(flat, axes, clamp(0.42 * spacing / max(radius, 1e-6), 1.0, 2.0)) * sharpness;
    let grown = disc(length(to_pixels * offsets.xy), radius * sharpness);
    let growing = disc(length(to_pixels * offsets.zw), radius * sharpness * sqrt(fract(stage)));
    return (1.0 - grown) * (1.0 - growing);
}

// The matrix from chart UVs to logical pixels. It keeps dots round and their area constant, stretching up to `limit`.
fn rounding(flat: Chart, axes: vec2<f32>, limit: f32) -> mat2x2<f32> {
    let a = flat.dx / axes.x;
    let b = flat.dy / axes.x;
    let half_turn = vec2(a.x * a.x + b.x * b.x - a.y * a.y - b.y * b.y, 2.0 * (a.x * a.y + b.x * b.y));
    let angle = atan2(half_turn.y, half_turn.x + 1e-9) / 2.0;
    let long = vec2(cos(angle), sin(angle));
    let stretch = min(sqrt(axes.x / axes.y), limit);
    return transpose(mat2x2(long / stretch, vec2(-long.y, long.x) * stretch)) * inverseSqrt(axes.x * axes.y);
}

// How much of a pixel a disc covers. One smaller than the pixel gets fainter instead.
fn disc(distance: f32, radius: f32) -> f32 {
    let drawn = max(radius, 0.5);
    // The soft edge adds a twelfth to the square of the radius.
    return saturate(sqrt(drawn * drawn - 1.0 / 12.0) + 0.5 - distance) * radius * radius / (drawn * drawn);
}

// Returns the uncovered fraction of this pixel. `map` is the texture from `dot_map.rs`.
fn dots(instance: u32, map: u32, dot_size: f32, anchor: Anchor, tone: f32) -> f32 {
    var bare = 1.0;
    for (var axis = 0u; axis < 3u; axis++) {
        let flat = chart(anchor, axis);
        if flat.share > 0.0 {
            bare *= chart_dots(instance, map, dot_size, flat, anchor.sharpness, 1.0 - pow(max(tone, 1e-6), flat.share));
        }
    }
    return bare;
}
