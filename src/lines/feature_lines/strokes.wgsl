// Draws feature lines as hand-drawn strokes.
//
// A crease or a border is fixed on its mesh, so its stroke is parameterised along its chain of edges. A silhouette
// slides over the mesh and jumps from edge to edge, so its stroke is parameterised in screen space, from the object's
// origin. Either way two parameterisations are cross-faded, and neither depends on where one edge ends.

#import bevy_stylize::{
    internal::features::{covered, ink_of, is_feature, is_seam, seam_of, shown, sunk, wanted, weights_of},
    internal::line::{inked, strength_at, style, waver, width_at},
    noise::{hash, random},
    internal::pens::{Measure, hand_at, pen_ink},
    internal::posed::{edge_link, edge_vertices, origin_pixel, rest_position, seed_of},
    internal::screen::{pixel_size, unproject, view},
    internal::segment::{NOWHERE, across_of, face_heights, nearest_share, posed_edge, quad_vertex, span_of, way_of, world_share},
}

struct Stroke {
    @builtin(position) position: vec4<f32>,
    @location(0) @interpolate(flat) start: vec4<f32>,
    @location(1) @interpolate(flat) end: vec4<f32>,
    // In world units: where the two ends lie along the stroke, and its length.
    @location(2) @interpolate(flat) along: vec3<f32>,
    // Where the stroke begins and ends, in the same units. They are ±`ENDLESS` where it has no tip.
    @location(3) @interpolate(flat) tips: vec2<f32>,
    // The part of the segment that is not overshoot, as fractions of its length on screen.
    @location(4) @interpolate(flat) solid: vec2<f32>,
    // The mesh's normals at the two ends, on screen.
    @location(5) @interpolate(flat) normals: vec4<f32>,
    @location(6) @interpolate(flat) weights: vec2<f32>,
    @location(7) @interpolate(flat) sides: vec2<f32>,
    @location(8) @interpolate(flat) origin: vec2<f32>,
    // The seed, the repetition's index, whether the edge is a crease or a border, and its `seam_of`.
    @location(9) @interpolate(flat) kind: vec4<u32>,
}

const ENDLESS: f32 = 1e12;

fn is_sharp(angles: vec2<f32>) -> vec2<bool> {
    // A border counts whatever the crease angle.
    return cos(radians(angles)) < vec2(max(wanted.cos_crease, -0.9999));
}

fn screen_normal(point: vec3<f32>, normal: vec3<f32>) -> vec2<f32> {
    let clip = view.clip_from_world * vec4(point, 1.0);
    let moved = view.clip_from_world * vec4(normal, 0.0);
    let way = (moved.xy * clip.w - clip.xy * moved.w) * view.main_pass_viewport.zw * vec2(1.0, -1.0);
    return way / max(length(way), 1e-12);
}

fn pixel_at(point: vec3<f32>) -> f32 {
    return pixel_size(max((view.clip_from_world * vec4(point, 1.0)).w, 1e-6));
}

// Short strokes scatter less.
fn scatter_of(pixels: f32) -> f32 {
    return min(wanted.scatter, pixels / 16.0);
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) pose: u32) -> Stroke {
    let number = index / 6u / wanted.count;
    let edge = posed_edge(pose, number);
    var out: Stroke;
    out.position = NOWHERE;
    if !is_feature(edge) {
        return out;
    }
    let link = edge_link(number);
    let turn = index / 6u % wanted.count;
    let is_sharp_at_rest = is_sharp(vec2(link.angle)).x;
    let is_fixed = is_sharp_at_rest || edge.cosine < wanted.cos_crease;
    let seed = hash(hash(turn + 3u * u32(style.wobble_seed)) + seed_of(pose) + select(0u, link.seed << 16u, is_fixed));
    out.kind = vec4(seed, turn, u32(is_fixed), 0u);

    let corners = edge_vertices(number);
    let size = distance(edge.a, edge.b);
    let scale = size / max(distance(rest_position(corners.x), rest_position(corners.y)), 1e-20);
    let total = link.total * scale;

    // Strokes overshoot only at corners, and short ones less, or small objects would bristle. The overshoot is in world
    // space, so it is foreshortened as the line turns towards the camera.
    let has_corners = is_sharp(link.corners);
    let reach = min(wanted.overshoot * vec2(pixel_at(edge.a), pixel_at(edge.b)), vec2(0.2 * total));
    // A silhouette jumps between chains that may run either way, so both its ends use one random number.
    let dice = select(random(seed).xx, random(seed).xy, is_fixed);
    let beyond = select(vec2(0.0), reach * (0.5 + 0.5 * dice), has_corners);
    let extra = beyond * link.outermost;
    let way = (edge.b - edge.a) / max(size, 1e-20);
    let span = span_of(edge.a - way * extra.x, edge.b + way * extra.y);
    if !span.exists {
        return out;
    }
    out.kind.w = seam_of(edge, span);
    out.start = span.start;
    out.end = span.end;
    let own = link.before * scale + vec2(0.0, size);
    let along = mix(vec2(own.x - extra.x), vec2(own.y + extra.y), span.shares);
    out.along = vec3(along, total);
    // A crease also ends where its chain flattens out.
    let chain_tips = select(vec2(-ENDLESS, ENDLESS), vec2(-beyond.x, total + beyond.y), has_corners);
    out.tips = select(chain_tips, select(own, chain_tips, is_sharp(link.neighbours)), is_sharp_at_rest);
    let solid = saturate((own - along.x) / max(along.y - along.x, 1e-20));
    // A corner is visible even on a hidden line, so visibility is tested a little before it.
    let inset = min(5.0 * wanted.scale_factor / max(distance(span.start.xy, span.end.xy), 1e-3), 0.3) * sign(extra);
    out.solid = vec2(world_share(span.end, span.start, solid.x) + inset.x, world_share(span.end, span.start, solid.y) - inset.y);

    let weights = weights_of(edge);
    out.weights = mix(weights.xx, weights.yy, span.shares);
    out.normals = vec4(screen_normal(edge.a, edge.a_normal), screen_normal(edge.b, edge.b_normal));
    out.sides = sign(face_heights(edge, span));
    out.origin = origin_pixel(pose);
    let widest = width_at(min(span.start.w, span.end.w), max(weights.x, weights.y) * (1.0 + wanted.pressure));
    let pixels = select(out.tips.y - out.tips.x, total, is_fixed) / pixel_size(min(span.start.w, span.end.w));
    let margin = max(widest, 1.0) / 2.0 + 0.5 + 1.5 * (style.wobble + scatter_of(pixels));
    out.position = quad_vertex(span.start.xy, span.end.xy, margin, index);
    return out;
}

// Uses two consecutive power-of-two period counts, so that a loop closes and zooming in only adds detail.
fn measure_chain(share: f32, pixels: f32, seed: u32) -> Measure {
    let level = max(log2(pixels / wanted.period), 0.0);
    let periods = exp2(floor(level)) * vec2(1.0, 2.0);
    return Measure(share * periods, periods, vec2(seed, seed + 1u), fract(level));
}

// Parameterises clockwise, by screen x where the line is horizontal and by y where it is vertical.
fn measure_screen(place: vec2<f32>, outward: vec2<f32>, seed: u32) -> Measure {
    let is_positive = outward.yx > vec2(0.0);
    let along = place * select(vec2(1.0, -1.0), vec2(-1.0, 1.0), is_positive) / wanted.period;
    let steepness = outward.x * outward.x / max(dot(outward, outward), 1e-12);
    return Measure(along, vec2(4096.0), seed + vec2(0u, 2u) + vec2<u32>(is_positive), smoothstep(0.1, 0.9, steepness));
}

fn tapered(share: f32) -> f32 {
    return sin(1.5708 * saturate(share));
}

@fragment
fn fragment(in: Stroke) -> @location(0) vec4<f32> {
    let is_fixed = in.kind.z != 0u;
    let way = way_of(in.start.xy, in.end.xy);
    let size = distance(in.start.xy, in.end.xy);
    let wavered = in.position.xy + waver(in.position.xy - in.origin);
    let rough = nearest_share(in.start.xy, in.end.xy, wavered);
    let center = mix(in.start.xyz, in.end.xyz, rough);
    let point = unproject(center.xy, center.z);
    let behind = sunk(mix(in.start.xyz, in.end.xyz, clamp(rough, in.solid.x, max(in.solid.x, in.solid.y))));
    let strength = strength_at(point.xyz) * shown(behind, center.xy - in.origin, way);
    // Early out: most fragments are hidden, or beside the stroke.
    if strength <= 0.0 {
        return vec4(0.0);
    }
    let unit = pixel_size(point.w);
    let share = world_share(in.start, in.end, rough);
    // Extrapolate past the ends, so that the parameter agrees with the next edge's.
    let past = dot(wavered - center.xy, way);
    let along = mix(in.along.x, in.along.y, share) + past * min((in.along.y - in.along.x) / max(size, 1e-3), 2.0 * unit);

    var across = across_of(in.start.xy, in.end.xy);
    let ink = ink_of(center.xy, across, in.sides);
    var measure = measure_chain(along / in.along.z, in.along.z / unit, in.kind.x);
    if !is_fixed {
        across *= select(1.0, -1.0, in.sides.x + in.sides.y > 0.0);
        // Near a vertex, both of its edges use the vertex normal, so that they agree.
        let nearness = 1.0 - saturate(vec2(rough, 1.0 - rough) * size / min(size, 16.0 * wanted.scale_factor));
        let outward = mat2x2(in.normals.xy, in.normals.zw) * nearness + across * (1.0 - nearness.x - nearness.y);
        measure = measure_screen(center.xy + past * way - in.origin, outward, in.kind.x);
    }
    let long = (in.tips.y - in.tips.x) / unit;
    let hand = hand_at(measure);
    let pixel = wavered + hand.xy * scatter_of(select(long, in.along.z / unit, is_fixed));
    let offset = pixel - mix(in.start.xy, in.end.xy, nearest_share(in.start.xy, in.end.xy, pixel));
    let pressed = 1.0 + wanted.pressure * hand.z;
    let full = width_at(point.w, mix(in.weights.x, in.weights.y, share) * select(1.0, 0.7, in.kind.y > 0u));
    // Short strokes are thinner.
    let room = select(long / 8.0, ENDLESS, wanted.taper <= 0.0);
    let widest = min(full, max(room, wanted.scale_factor)) * pressed;
    if covered(widest, length(offset)) <= 0.0 {
        return vec4(0.0);
    }

    let ramp = max(min(wanted.taper * unit, (in.tips.y - in.tips.x) / 2.0), 1e-12);
    var profile = tapered((along - in.tips.x) / ramp) * tapered((in.tips.y - along) / ramp);
    if !is_fixed {
        // A silhouette tapers where its surface meets the surface behind it.
        let gap = abs(min(behind, sunk(vec3(center.xy + across, center.z))));
        profile *= tapered(gap / max(min(wanted.taper, 8.0 * wanted.scale_factor), 1e-6));
    }
    let width = min(widest * select(1.0, profile, wanted.taper > 0.0), style.widest);
    let inset = min(0.5 * (in.solid.y - in.solid.x), 6.0 / max(size, 1e-3));
    let is_line = !is_seam(in.kind.w, in.start.xyz, in.end.xyz, clamp(rough, in.solid.x + inset, max(in.solid.x + inset, in.solid.y - inset)));
    let coverage = f32(is_line) * covered(width, length(offset)) * strength;
    let side = dot(offset, across) / max(width / 2.0, 0.5);
    let paper = (in.position.xy - in.origin) / wanted.scale_factor;
    return inked(ink, coverage * pen_ink(measure, side, vec2(full, width) / wanted.scale_factor, vec2(pressed, hand.w), paper));
}
