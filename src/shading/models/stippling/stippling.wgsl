// Tone as dots. Coming closer only adds dots between the old ones: the idea of Rune Skovbo
// Johansen's surface-stable fractal dithering (2025), here on irregular points.

#import bevy_pbr::{
    forward_io::{Vertex, VertexOutput},
    mesh_view_bindings::view,
}
#import bevy_render::maths::PI
#import bevy_stylize::{
    anchor::{Anchor, Chart, anchor_at, anchor_to_transform, chart, chart_footprint, place_anchored},
    medium::{Medium, on_paper, read_medium, texture_detail, tone_of, with_relief, with_room},
    vertex::Varyings,
    model::{load_map, parameter},
    surface::{Surface, finish, read_surface},
}

struct Stippling {
    instance: u32,
    medium: Medium,
    density: f32,
    dot_size: f32,
    detail: f32,
    scale_factor: f32,
}

var<private> stippling: Stippling;

fn read_stippling(instance: u32) -> Stippling {
    let own = parameter(instance, 4u);
    return Stippling(instance, read_medium(instance), own.x, own.y, own.z, own.w);
}

// As `dot_map.rs` has them.
const TEXELS: f32 = 256.0;
const SPARSEST_DOTS: f32 = 1024.0;
const LAYERS: f32 = 8.0;
const STEPS_PER_TEXEL: f32 = 12.0;

// Past this much ink per area, dots grow instead of multiplying; below the other, they shrink.
const DENSEST: f32 = 0.42;
const THINNEST: f32 = 0.05;

@vertex
fn vertex(in: Vertex) -> Varyings {
    return place_anchored(in);
}

// The area of ink that it takes to cover `coverage`, since dots overlap. Fitted to the map.
fn ink_for(coverage: f32) -> f32 {
    return coverage + 0.45 * (-log(max(1.0 - coverage, 1e-4)) - coverage) * coverage;
}

fn chart_dots(map: u32, flat: Chart, sharpness: f32, coverage: f32) -> f32 {
    let ink = ink_for(coverage);
    let axes = chart_footprint(flat);
    let per_pixel = sqrt(axes.x * axes.y);
    let spacing = stippling.dot_size * sqrt(PI / 4.0 / clamp(ink, THINNEST, DENSEST));

    // One tile of the map, a power of two wide, holds from 1 to 4 times its sparsest set.
    let level = log2(per_pixel * spacing * sqrt(SPARSEST_DOTS));
    let side = exp2(ceil(level));
    let stage = min((ceil(level) - level) * LAYERS, LAYERS - 1e-3);
    let p = fract(flat.uv / side) * TEXELS;
    let texel = min(floor(p), vec2(TEXELS - 1.0));
    let nearest = load_map(stippling.instance, map, vec2<i32>(texel + vec2(0.0, floor(stage) * TEXELS)));
    let offsets = ((nearest * 255.0 - 128.0) / STEPS_PER_TEXEL + (texel + 0.5 - p).xyxy) * side / TEXELS;

    let radius = spacing * sqrt(ink / PI);
    // Foreshortening is undone as far as there is room between the dots.
    let to_pixels = rounding(flat, axes, clamp(0.42 * spacing / max(radius, 1e-6), 1.0, 2.0)) * sharpness;
    let grown = disc(length(to_pixels * offsets.xy), radius * sharpness);
    let growing = disc(length(to_pixels * offsets.zw), radius * sharpness * sqrt(fract(stage)));
    return (1.0 - grown) * (1.0 - growing);
}

// From a chart to logical pixels, keeping area, and stretching by no more than `limit`.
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

fn dots(map: u32, anchor: Anchor, tone: f32) -> f32 {
    var bare = 1.0;
    for (var axis = 0u; axis < 3u; axis++) {
        let flat = chart(anchor, axis);
        if flat.share > 0.0 {
            bare *= chart_dots(map, flat, anchor.sharpness, 1.0 - pow(max(tone, 1e-6), flat.share));
        }
    }
    return bare;
}

fn ordered(pixel: vec2<f32>, sharpness: f32, tone: f32) -> f32 {
    const M = array(0.0, 0.6, 0.3, 0.8, 1.0, 0.4, 0.9, 0.5, 0.7, 1.0, 0.2, 0.6, 0.3, 0.8, 0.4, 0.9);
    let cell = vec2<u32>((pixel - view.viewport.xy) / max(round(sharpness), 1.0)) % 4u;
    // The margin keeps white from rounding to just below 1.
    return f32(tone + 1e-4 >= stippling.density * M[cell.y * 4u + cell.x]);
}

fn drawn(in: VertexOutput, surface: Surface, anchor: Anchor) -> vec3<f32> {
    let detail = stippling.detail * texture_detail(in, anchor.sharpness);
    let lit = tone_of(surface, stippling.medium);

#ifndef DOT_MAP
    let bare = ordered(in.position.xy, anchor.sharpness, with_room(lit, surface, detail));
#else
    let tone = with_room(with_relief(lit, surface, stippling.medium, anchor.sharpness), surface, detail);
    let thinned = saturate(1.0 - (1.0 - tone) * stippling.density);
    let bare = mix(dots(#{DOT_MAP}u, anchor, thinned), thinned, anchor.blur);
#endif
    return on_paper(surface, stippling.medium, bare, detail * min(2.0 * stippling.density, 1.0));
}

fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    stippling = read_stippling(in.instance_index);
    return drawn(in, surface, anchor_to_transform(in, stippling.scale_factor));
}

@fragment
fn fragment(
    in: VertexOutput,
    @location(8) rest_position: vec3<f32>,
    @location(9) rest_normal: vec3<f32>,
    @builtin(front_facing) is_front: bool,
) -> @location(0) vec4<f32> {
    stippling = read_stippling(in.instance_index);
    let surface = read_surface(in, is_front);
    return finish(surface, drawn(in, surface, anchor_at(in, rest_position, rest_normal, stippling.scale_factor)));
}
