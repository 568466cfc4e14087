// Hatching: draws tone as strokes, either procedural or from a tonal art map. The map follows Praun,
// Hoppe, Webb and Finkelstein, "Real-Time Hatching" (2001).

#import bevy_pbr::forward_io::{Vertex, VertexOutput}
#import bevy_stylize::{
    anchor::{Anchor, Chart, anchor_at, anchor_to_transform, chart, chart_footprint, place_anchored},
    medium::{Medium, on_paper, read_medium, texture_detail, tone_of, with_relief, with_room},
    noise::noise_of_size,
    pen_strokes::{StrokeStyle, pen_strokes},
    vertex::Varyings,
    model::{map_size, parameter, sample_map_level},
    surface::{Surface, finish, read_surface},
}

struct Hatching {
    instance: u32,
    medium: Medium,
    pen: StrokeStyle,
    density: f32,
    scale_factor: f32,
    detail: f32,
}

var<private> hatching: Hatching;

fn read_hatching(instance: u32) -> Hatching {
    let pen = parameter(instance, 4u);
    let rest = parameter(instance, 5u);
    return Hatching(instance, read_medium(instance), StrokeStyle(pen.x, pen.y, pen.z, pen.w), rest.x, rest.y, rest.z);
}

// The wavelength of the strokes' wobble, and the side of the art map, in multiples of the stroke spacing.
const WAVER: f32 = 14.0;
const ART_MAP_SIDE: f32 = 64.0;

@vertex
fn vertex(in: Vertex) -> Varyings {
    return place_anchored(in);
}

// Blends the two tones that `tone` lies between. See `art_map.rs`.
fn art_map_tone(uv: vec2<f32>, per_pixel: f32, tone: f32) -> f32 {
    let darkness = 6.0 * (1.0 - tone);
    let weights = saturate(1.0 - abs(darkness - select(0.0, 3.0, darkness > 3.0) - vec4(0.0, 1.0, 2.0, 3.0)));
    var tones = vec4(1.0);
#ifdef DARK_TONES
    let mip = log2(per_pixel * map_size(hatching.instance, #{LIGHT_TONES}u).x) - 0.5;
    // `per_pixel` is always positive. It comes first only to avoid the Mesa bug noted in `drawn`.
    if min(per_pixel, darkness - 3.0) > 0.0 {
        tones = sample_map_level(hatching.instance, #{DARK_TONES}u, uv, mip);
    } else {
        tones = sample_map_level(hatching.instance, #{LIGHT_TONES}u, uv, mip);
    }
#endif
    return dot(weights, tones);
}

// Samples the art map at two scales, a factor of two apart, and blends them. Every stroke at the larger
// scale is also in the smaller, so the blend acts as an endless chain of nested mip levels.
fn art_map_chart(flat: Chart, sharpness: f32, tone: f32, tremor: vec2<f32>) -> f32 {
    let axes = chart_footprint(flat);
    let level = log2(mix(axes.y, sqrt(axes.x * axes.y), 0.8) * hatching.pen.spacing * ART_MAP_SIDE);
    let side = exp2(floor(level));
    let turn = vec2(cos(hatching.pen.angle), sin(hatching.pen.angle));
    let uv = (flat.uv + tremor * axes.y) * mat2x2(turn, vec2(turn.y, -turn.x)) / side;
    let per_pixel = sqrt(axes.x * axes.y) / (side * sharpness);
    let small = art_map_tone(uv, per_pixel, tone);
    let large = art_map_tone(uv / 2.0, per_pixel / 2.0, tone);
    return mix(small, large, smoothstep(0.0, 1.0, fract(level)));
}

fn art_map_strokes(anchor: Anchor, tone: f32, tremor: vec2<f32>) -> f32 {
    var bare = 1.0;
    for (var axis = 0u; axis < 3u; axis++) {
        let flat = chart(anchor, axis);
        if flat.share > 0.0 {
            bare *= art_map_chart(flat, anchor.sharpness, pow(max(tone, 1e-6), flat.share), tremor);
        }
    }
    return bare;
}

fn drawn(in: VertexOutput, surface: Surface, anchor: Anchor) -> vec3<f32> {
    let lit = with_relief(tone_of(surface, hatching.medium), surface, hatching.medium, anchor.sharpness);
    let detail = hatching.detail * texture_detail(in, anchor.sharpness);
    let tone = saturate(1.0 - (1.0 - with_room(lit, surface, detail)) * hatching.density);

    let pen = hatching.pen;
    var bare = 1.0;
    // Mesa 22.3 corrupts memory if a branch condition's first term derives from the model's uniform.
    if max(anchor.blur, tone) < 1.0 {
        var tremor = vec4(0.0);
        if anchor.size * pen.wobble > 0.0 {
            tremor = noise_of_size(anchor.position, anchor.size * pen.spacing * WAVER) * pen.wobble * pen.spacing;
        }
#ifdef DARK_TONES
        bare = art_map_strokes(anchor, tone, tremor.xy);
#else
        bare = pen_strokes(anchor, pen, tone, tremor);
#endif
    }
    return on_paper(surface, hatching.medium, mix(bare, tone, anchor.blur), detail * min(2.0 * hatching.density, 1.0));
}

fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    hatching = read_hatching(in.instance_index);
    return drawn(in, surface, anchor_to_transform(in, hatching.scale_factor));
}

@fragment
fn fragment(
    in: VertexOutput,
    @location(8) rest_position: vec3<f32>,
    @location(9) rest_normal: vec3<f32>,
    @builtin(front_facing) is_front: bool,
) -> @location(0) vec4<f32> {
    hatching = read_hatching(in.instance_index);
    let surface = read_surface(in, is_front);
    return finish(surface, drawn(in, surface, anchor_at(in, rest_position, rest_normal, hatching.scale_factor)));
}
