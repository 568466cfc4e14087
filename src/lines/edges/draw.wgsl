// Turns the seeds of `find.wgsl` into lines of any width.

#import bevy_stylize::{
    internal::line::{inked, style, waver},
    internal::screen::{view, within_view},
    picture::blended,
}

@group(1) @binding(0) var source: texture_2d<f32>;

fn texel(pixel: vec2<i32>) -> vec4<f32> {
    return textureLoad(source, within_view(pixel), 0);
}

// The mean of a pixel's four corners spreads each seed over two pixels.
@fragment
fn thin_edges(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let pixel = position.xy + waver(position.xy - view.viewport.xy) - 0.5;
    let inside = clamp(pixel, view.viewport.xy + 0.5, view.viewport.xy + view.viewport.zw - 0.5);
    let seeds = blended(source, inside);
    if seeds.g <= 0.0 {
        discard;
    }
    return inked(saturate(2.0 * seeds.g));
}

// Wider lines are a distance transform, which separates into rows and then columns.
fn reach() -> i32 {
    // Further than this, the way to a seed would not fit in its byte.
    return clamp(i32(ceil(select(style.pixel_width, style.widest, style.world_width > 0.0) / 2.0)), 1, 64);
}

// How far a point at `distance` from a seed is inside its line. A weak seed is off the edge's
// centre by what it lacks.
fn depth_in_line(seed: vec4<f32>, distance: f32) -> f32 {
    let width = select(style.pixel_width, seed.b * style.widest, style.world_width > 0.0);
    return select(-1e3, max(width / 2.0, 1.0) - distance - (1.0 - seed.r), seed.r > 0.0);
}

// Keeps the best seed of the row, and in alpha the way to it: halves of a pixel, from -127.
@fragment
fn spread_edges(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let pixel = vec2<i32>(position.xy);
    var best = vec4(0.0);
    var deepest = -1e2;
    for (var x = 0; ; x++) {
        // Seeds lie at pixel corners, so these two are equally far.
        let left = texel(pixel - vec2(x + 1, 0));
        let right = texel(pixel + vec2(x, 0));
        let is_right = depth_in_line(right, 0.0) > depth_in_line(left, 0.0);
        let seed = select(left, right, is_right);
        let way = select(-2 * x - 1, 2 * x + 1, is_right);
        let depth = depth_in_line(seed, f32(x) + 0.5);
        best = select(best, vec4(seed.rgb, f32(way + 127) / 255.0), depth > deepest);
        deepest = max(deepest, depth);
        // No further seed can do better.
        if deepest >= f32(reach() - x) - 1.5 || x == reach() - 1 {
            break;
        }
    }
    return best;
}

// What the best seed of the row `y` pixels below gives to `pixel`.
fn from_row(pixel: vec2<f32>, y: i32) -> f32 {
    let seed = texel(vec2<i32>(pixel) + vec2(0, y));
    // A wobble lands between pixels.
    let offset = vec2(seed.a * 127.5 - 63.0, f32(y) + 1.0) - fract(pixel);
    return saturate(depth_in_line(seed, length(offset)) + 0.5) * seed.g / max(seed.r, 1e-3);
}

@fragment
fn wide_edges(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let pixel = position.xy + waver(position.xy - view.viewport.xy);
    var coverage = 0.0;
    for (var y = 0; ; y++) {
        coverage = max(coverage, max(from_row(pixel, y), from_row(pixel, -y - 1)));
        if coverage >= 1.0 || y == reach() - 1 {
            break;
        }
    }
    if coverage <= 0.0 {
        discard;
    }
    return inked(coverage);
}
