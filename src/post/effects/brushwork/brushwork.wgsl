// Curved strokes in layers from broad to fine. Each stroke stops where the picture's colour departs from the stroke's.
// After Aaron Hertzmann, "Painterly Rendering with Curved Brush Strokes of Multiple Sizes" (1998) and "Fast Paint
// Texture" (2002).

#import bevy_stylize::{
    flow::{TENSOR_SCALE, across, along, onwards},
    marks::{Mark, Scatter, anchored_mark, mark_and_corner, mark_of, remixed, to_clip},
    noise::random,
    rounding::texel_of,
    picture::{blended, pixel, straight, tiled, with_alpha},
}

struct Brushwork {
    grid: Scatter,
    size: f32,
    variation: f32,
    relief: f32,
    looseness: f32,
    flow_step: f32,
    scale_factor: f32,
    noise_step: f32,
    padding: f32,
}

@group(0) @binding(0) var<uniform> brush: Brushwork;
@group(0) @binding(1) var picture: texture_2d<f32>;
// For `stroke`, the structure tensor. For `lay`, the output of `stroke`.
@group(0) @binding(2) var second: texture_2d<f32>;
@group(0) @binding(3) var clouds: texture_2d<f32>;
@group(0) @binding(4) var anchors: texture_2d<u32>;
@group(0) @binding(5) var slants: texture_2d<f32>;

const VERTICES: u32 = 10u;
const TOWARDS_LIGHT: vec2<f32> = vec2(-0.6, -0.8);

struct Stroke {
    @builtin(position) position: vec4<f32>,
    @location(0) source: vec4<f32>,
    @location(1) color: vec3<f32>,
    // xy runs along and across the stroke, from -1 to 1. zw is the position in the bristle noise.
    @location(2) place: vec4<f32>,
    // How much the stroke's side and its end face the light, and half its width in pixels.
    @location(3) facing: vec3<f32>,
    @location(4) stray: vec2<f32>,
}

// Adds a weak bias to the tensor, so that strokes follow `slant` where the picture is flat.
fn tensor_at(p: vec2<f32>, slant: f32) -> vec4<f32> {
    let habit = vec4(cos(slant), sin(slant), 1.0, 0.0) * TENSOR_SCALE * 3e-6;
    return blended(second, p / brush.flow_step) + habit;
}

// Whether a mark is drawn even without detail under it: all of the two broad layers, and a few of the fine ones.
fn is_accent(mark: Mark) -> bool {
    return mark.layer < 2u || random(mark.seed + 1u).w > 0.8;
}

fn detail_at(p: vec2<f32>) -> f32 {
    return blended(second, p / brush.flow_step).z;
}

// `drift` is a broad noise from 0 to 1.
fn slant_of(mark: Mark, drift: f32) -> f32 {
    return 2.65 + 3.5 * (drift - 0.5) + 0.7 * (random(mark.seed + 1u).y * 2.0 - 1.0);
}

@vertex
fn place(@builtin(vertex_index) vertex: u32, @builtin(instance_index) bundle: u32) -> Stroke {
    let own = mark_and_corner(bundle, vertex, VERTICES);
    var mark = mark_of(brush.grid, own.x, 1.0);
    mark.size *= f32(is_accent(mark) || detail_at(mark.centre) > 0.1);
    let slant = slant_of(mark, tiled(clouds, mark.centre / brush.size * 2.5).x);
    return shaped(mark, own.y, slant, along(tensor_at(mark.centre, slant)));
}

// A stroke that is fixed to a surface must change continuously, or it would pop between frames.
@vertex
fn place_anchored(@builtin(vertex_index) vertex: u32, @builtin(instance_index) bundle: u32) -> Stroke {
    let own = mark_and_corner(bundle, vertex, VERTICES);
    var mark = anchored_mark(anchors, own.x);
    let slant = slant_of(mark, blended(slants, mark.centre / brush.noise_step).x);
    // Flow has no sign, so take the sign nearer the stroke's own random direction, and shrink away where that flips.
    let way = 0.5 * slant + 1.5708 + random(mark.seed + 2u).x - 0.5;
    let heading = along(tensor_at(mark.centre, slant));
    let agreement = dot(heading, vec2(cos(way), sin(way)));
    mark.size *= select(smoothstep(0.03, 0.2, detail_at(mark.centre)), 1.0, is_accent(mark)) * saturate(8.0 * abs(agreement));
    return shaped(mark, own.y, slant, select(-heading, heading, agreement >= 0.0));
}

fn shaped(mark: Mark, corner: u32, slant: f32, first_heading: vec2<f32>) -> Stroke {
    let offsets = random(mark.seed) * 2.0 - 1.0;
    let more = random(mark.seed + 1u) * 2.0 - 1.0;
    let half_width = mark.size * brush.size * (0.85 - 0.19 * f32(mark.layer)) * (1.0 + 0.2 * offsets.w);
    let stride = half_width * (1.6 + 0.45 * more.x + 0.15 * f32(mark.layer));

    // Walks from the middle of the stroke to this vertex.
    let station = f32(corner / 2u) - 2.0;
    var p = mark.centre;
    var heading = first_heading;
    for (var i = 0.0; i < abs(station); i += 1.0) {
        p += heading * sign(station) * stride;
        heading = normalize(heading * 1.5 + onwards(tensor_at(p, slant), heading) + across(heading) * sign(station) * 0.25 * more.z);
    }
    let side = f32(corner & 1u) * 2.0 - 1.0;
    let source = blended(picture, mark.centre);
    let bristles = vec2(station * stride * 0.7, side * half_width * 12.0) / brush.scale_factor + more.zw * 256.0;
    return Stroke(
        to_clip(brush.grid, mark, p + across(heading) * side * half_width),
        source,
        remixed(straight(source), offsets.xyz * brush.variation * vec3(0.6, 1.0, 1.0)),
        vec4(station / 2.0, side, bristles),
        vec3(dot(across(heading), TOWARDS_LIGHT), dot(heading, TOWARDS_LIGHT), half_width),
        more.xy,
    );
}

@fragment
fn stroke(in: Stroke) -> @location(0) vec4<f32> {
    let bristles = tiled(clouds, in.place.zw) * 2.0 - 1.0;
    let u = in.place.x;
    let v = in.place.y;

    // The stroke begins round and full, and ends dry, bristle by bristle.
    let reach = abs(u) + 0.25 * v * v + select(0.1, 0.45, u > 0.0) * (bristles.x + 0.4);
    let inside = min((1.0 - abs(v) - 0.2 * u * u) * in.facing.z, (1.0 - reach) * in.facing.z * 1.5);
    // Discard, or the depth written here would hide strokes that this one does not cover.
    if inside <= 0.0 {
        discard;
    }
    let under = textureLoad(picture, texel_of(in.position.xy), 0);
    let tolerance = (1.0 + 0.8 * bristles.y) / (0.06 + 0.4 * brush.looseness);
    var unlike = distance(under, in.source) * tolerance;
    if unlike > 0.7 {
        // Compare with a jittered sample too, so that the stroke runs a little over edges.
        let seen = blended(picture, in.position.xy + (in.stray + bristles.zw) * brush.looseness * brush.size * 0.45);
        unlike = min(unlike, distance(seen, in.source) * tolerance);
    }
    let coverage = saturate(inside) * (1.0 - smoothstep(0.7, 1.0, unlike)) * in.source.a;

    // The paint is furrowed, and stands up along the stroke's rim.
    let rim = saturate(1.0 - inside / (2.2 * brush.scale_factor));
    let slope = in.facing.x * (1.7 * bristles.z + rim * v) + in.facing.y * rim * u * abs(u) + 0.35 * bristles.w;
    let color = in.color + (straight(under) - straight(in.source)) * saturate(0.3 + bristles.y) * under.a;
    let lit = color * (1.0 + 0.16 * brush.relief * slope) + 0.12 * brush.relief * max(slope, 0.0) * slope;
    if coverage <= 0.0 {
        discard;
    }
    return with_alpha(saturate(lit), coverage);
}

@fragment
fn lay(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let own = pixel(picture, texel_of(position.xy));
    let paint = pixel(second, texel_of(position.xy));
    return with_alpha(paint.rgb + straight(own) * (1.0 - paint.a), own.a);
}
