// Each dab is a small quad or triangle in the colour that the picture has at its centre.

#import bevy_stylize::{
    marks::{Mark, Scatter, anchored_mark, mark_and_corner, mark_of, remixed, to_clip},
    noise::random,
    rounding::texel_of,
    picture::{blended, pixel, straight, with_alpha},
}

struct Pointillism {
    grid: Scatter,
    paper: vec4<f32>,
    radius: f32,
    variation: f32,
    padding: vec2<f32>,
}

@group(0) @binding(0) var<uniform> dots: Pointillism;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var dabs: texture_2d<f32>;
@group(0) @binding(2) var anchors: texture_2d<u32>;

// The last layer is finer, and goes only where there is detail.
const FINE_LAYER: u32 = 3u;

struct Dab {
    @builtin(position) position: vec4<f32>,
    @location(0) color: vec4<f32>,
    // xy is the offset from the centre in pixels, and z the radius.
    @location(1) shape: vec3<f32>,
}

// How much the picture changes within a dab's reach.
fn detail_at(p: vec2<f32>) -> f32 {
    let reach = vec2(dots.radius, 0.0);
    let own = blended(picture, p);
    let x = max(distance(blended(picture, p + reach), own), distance(blended(picture, p - reach), own));
    let y = max(distance(blended(picture, p + reach.yx), own), distance(blended(picture, p - reach.yx), own));
    return smoothstep(0.05, 0.3, max(x, y));
}

@vertex
fn place(@builtin(vertex_index) vertex: u32, @builtin(instance_index) bundle: u32) -> Dab {
    let own = mark_and_corner(bundle, vertex, 4u);
    // The lower layers keep to their grids, to cover the paper. The upper ones hide those grids.
    let is_lower = own.x < 2u * dots.grid.cells.x * dots.grid.cells.y;
    let square = vec2<f32>(vec2(own.y, own.y / 2u) & vec2(1u)) * 2.0 - 1.0;
    return shaped(mark_of(dots.grid, own.x, select(1.0, 0.45, is_lower)), square);
}

@vertex
fn place_anchored(@builtin(vertex_index) vertex: u32, @builtin(instance_index) bundle: u32) -> Dab {
    let own = mark_and_corner(bundle, vertex, 3u);
    let side = f32(own.y) - 1.0;
    return shaped(anchored_mark(anchors, own.x), vec2(1.7321 * side, 3.0 * abs(side) - 2.0));
}

// `corner` is a vertex of a polygon that encloses the unit circle.
fn shaped(mark: Mark, corner: vec2<f32>) -> Dab {
    let offsets = random(mark.seed) * 2.0 - 1.0;
    let source = blended(picture, mark.centre);
    let detail = detail_at(mark.centre);
    let share = select(1.0 - 0.05 * detail, 0.7 * sqrt(detail), mark.layer == FINE_LAYER);
    let radius = dots.radius * share * mark.size * (1.0 + 0.18 * offsets.w);

    // Skew the dab a little, so that it looks drawn by hand.
    let lean = (random(mark.seed + 1u).xy - 0.5) * 0.3;
    let offset = corner * (radius + 0.5);
    let leaning = offset + mat2x2(lean, vec2(lean.y, -lean.x)) * offset;
    let color = remixed(straight(source), offsets.xyz * dots.variation * vec3(0.9, 1.5, 1.2));
    let place = select(mark.centre, mark.centre + leaning, radius > 0.0);
    return Dab(to_clip(dots.grid, mark, place), with_alpha(color, source.a * min(radius, 1.0)), vec3(offset, radius));
}

@fragment
fn dab(in: Dab) -> @location(0) vec4<f32> {
    let paint = in.color * saturate(in.shape.z + 0.5 - length(in.shape.xy));
    // Discard, or the depth written here would hide dabs that this one does not cover.
    if paint.a <= 0.0 {
        discard;
    }
    return paint;
}

@fragment
fn lay(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let own = pixel(picture, texel_of(position.xy));
    let paint = pixel(dabs, texel_of(position.xy));
    let ground = mix(straight(own), dots.paper.rgb, dots.paper.a);
    return with_alpha(paint.rgb + ground * (1.0 - paint.a), own.a);
}
