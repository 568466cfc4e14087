// Draws hatching, dots or screentone in the darkest band of cel shading.
#define_import_path bevy_stylize::internal::toon_marks

#import bevy_pbr::mesh_view_bindings::view
#import bevy_render::maths::PI
#import bevy_stylize::{
    anchor::{Anchor, chart, chart_footprint},
    color::{decode, encode, luma},
    dots::dots,
    model::parameter,
    pen_strokes::{StrokeStyle, pen_strokes},
    surface::{Surface, clarity},
}

// The colours are sRGB-encoded.
struct Marks {
    instance: u32,
    ink: vec4<f32>,
    paper: vec3<f32>,
    pen: StrokeStyle,
    in_shade: f32,
    in_shadow: f32,
    scale_factor: f32,
}

fn read_marks(instance: u32, first: u32) -> Marks {
    let pen = parameter(instance, first + 2u);
    let rest = parameter(instance, first + 3u);
    return Marks(instance, parameter(instance, first), parameter(instance, first + 1u).rgb, StrokeStyle(pen.x, pen.y, pen.z, pen.w), rest.x, rest.y, rest.z);
}

// A screen-space anchor: treats the screen as a flat surface, on which one unit is one `spacing`.
fn on_screen(pixel: vec2<f32>, marks: Marks) -> Anchor {
    let size = 1.0 / marks.pen.spacing;
    let place = (pixel - view.viewport.xy) * vec2(size, -size) / marks.scale_factor;
    return Anchor(vec3(place, 0.0), vec3(0.0, 0.0, 1.0), vec3(size, 0.0, 0.0), vec3(0.0, -size, 0.0), size, marks.scale_factor, 0.0);
}

// Returns the uncovered fraction of this pixel. A square grid contains another that is √2 times as wide
// and rotated by 45 degrees, so moving closer only grows new dots between the existing ones.
fn screentone(anchor: Anchor, pen: StrokeStyle, tone: f32) -> f32 {
    let facing = abs(anchor.normal);
    let flat = chart(anchor, select(select(2u, 1u, facing.y > facing.z), 0u, facing.x > max(facing.y, facing.z)));
    let axes = chart_footprint(flat);
    let level = 2.0 * log2(sqrt(axes.x * axes.y) * pen.spacing) + 0.25;
    let turn = pen.angle + floor(level) * (PI / 4.0);
    let way = vec2(cos(turn), sin(turn)) * exp2(-0.5 * floor(level));
    let to_grid = mat2x2(way, vec2(-way.y, way.x));
    let p = flat.uv * to_grid;
    let per_pixel = mat2x2(flat.dx * to_grid, flat.dy * to_grid) * (1.0 / anchor.sharpness);

    // Of two adjacent dots, one is still growing. Both are enlarged to keep the total coverage constant.
    let growth = 1.0 - smoothstep(0.6, 1.0, fract(level));
    let nearest = round(p);
    let offset = p - nearest;
    let beside = offset - sign(offset) * select(vec2(0.0, 1.0), vec2(1.0, 0.0), abs(offset.x) > abs(offset.y));
    let is_young = fract(0.5 * (nearest.x + nearest.y)) > 0.25;
    let areas = select(vec2(1.0, growth), vec2(growth, 1.0), is_young) * (2.0 * (1.0 - tone) / (1.0 + growth));
    let ink = max(round_dot(offset, areas.x, per_pixel), round_dot(beside, areas.y, per_pixel));
    // Fade to the flat tone where dots merge, and at grazing angles, where the rows would cause moiré.
    let crowding = max(axes.x * length(way) / anchor.sharpness, 0.18 * axes.x / axes.y);
    return mix(1.0 - ink, tone, max(smoothstep(0.36, 0.55, crowding), 1.0 - smoothstep(0.05, 0.35, tone)));
}

fn round_dot(offset: vec2<f32>, area: f32, per_pixel: mat2x2<f32>) -> f32 {
    let distance = max(length(offset), 1e-4);
    let radius = sqrt(area / PI);
    let edge = clamp(length(offset / distance * per_pixel), 1e-4, 2.0 * radius + 1e-4);
    return saturate((radius - distance) / edge + 0.5);
}

// Ink coverage in the manga style, which has four tones: paper, two screentones and solid ink. The base
// colour's luma picks a tone, and shade makes it darker.
fn printed_coverage(darkness: vec3<f32>, surface: Surface, marks: Marks) -> f32 {
    let own = luma(encode(surface.base_color));
    let edge = max(fwidth(own), 1e-3);
    let own_tone = dot(saturate((vec3(0.54, 0.4, 0.27) - own) / edge + 0.5), vec3(1.0));
    let gloss = darkness.z;
    let tone = (own_tone + darkness.x * (1.0 + darkness.y) + smoothstep(1.0, 1.5, -gloss)) * (1.0 - smoothstep(0.5, 0.9, gloss));
    return dot(saturate(1.0 - abs(min(tone, 3.0) - vec3(1.0, 2.0, 3.0))), vec3(marks.in_shade, marks.in_shadow, 1.0));
}

// `darkness` is `Cel.darkness` from `toon.wgsl`.
fn with_marks(flat_color: vec3<f32>, darkness: vec3<f32>, surface: Surface, marks: Marks, on_surface: Anchor) -> vec3<f32> {
    var anchor = on_surface;
#ifdef ON_SCREEN
    anchor = on_screen(surface.pbr.frag_coord.xy, marks);
#endif
#ifdef ON_PAPER
    let below = marks.paper;
    let tone = 1.0 - printed_coverage(darkness, surface, marks) * clarity(surface);
    let opacity = marks.ink.a;
#else
    let below = encode(flat_color);
    let tone = 1.0 - mix(marks.in_shade, marks.in_shadow, darkness.y);
    let opacity = marks.ink.a * darkness.x;
#endif

    var bare = tone;
    // The per-pixel term must come first in the condition, to avoid a Mesa bug: see `hatching.wgsl`.
    if min(surface.pbr.frag_coord.x, 1.0 - max(anchor.blur, max(tone, 1.0 - opacity))) > 0.0 {
#ifdef PEN_STROKES
        bare = pen_strokes(anchor, marks.pen, tone, vec4(0.0));
#else ifdef DOT_MAP
        bare = dots(marks.instance, #{DOT_MAP}u, marks.pen.thickness, anchor, tone);
#else
        bare = screentone(anchor, marks.pen, tone);
#endif
    }
    // Blend in sRGB, so that marks too fine to resolve give the same tone as visible ones.
    return decode(mix(below, min(below, marks.ink.rgb), saturate(1.0 - mix(bare, tone, anchor.blur)) * opacity));
}
