// Classifies each edge of a mesh in the vertex stage, and draws the feature edges as plain lines, one quad each.

#import bevy_stylize::internal::{
    features::{covered, ink_of, is_feature, is_seam, seam_of, shown, sunk, weights_of},
    line::{inked, strength_at, style, waver, width_at},
    posed::origin_pixel,
    screen::unproject,
    segment::{NOWHERE, across_of, face_heights, nearest_share, posed_edge, quad_vertex, span_of, world_share},
}

struct Segment {
    @builtin(position) position: vec4<f32>,
    @location(0) @interpolate(flat) start: vec4<f32>,
    @location(1) @interpolate(flat) end: vec4<f32>,
    @location(2) @interpolate(flat) origin: vec2<f32>,
    @location(5) @interpolate(flat) seam: u32,
#ifdef WEIGHTED
    @location(3) @interpolate(flat) weights: vec2<f32>,
#endif
#ifdef TINTED
    @location(4) @interpolate(flat) sides: vec2<f32>,
#endif
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) pose: u32) -> Segment {
    let edge = posed_edge(pose, index / 6u);
    let span = span_of(edge.a, edge.b);
    var out: Segment;
    out.position = NOWHERE;
    if !is_feature(edge) || !span.exists {
        return out;
    }
    out.start = span.start;
    out.end = span.end;
    out.origin = origin_pixel(pose);
    out.seam = seam_of(edge, span);
    let weights = weights_of(edge);
#ifdef WEIGHTED
    out.weights = mix(weights.xx, weights.yy, span.shares);
#endif
#ifdef TINTED
    out.sides = sign(face_heights(edge, span));
#endif
    let widest = width_at(min(span.start.w, span.end.w), max(weights.x, weights.y));
    out.position = quad_vertex(span.start.xy, span.end.xy, max(widest, 1.0) / 2.0 + 0.5 + 1.5 * style.wobble, index);
    return out;
}

@fragment
fn fragment(in: Segment) -> @location(0) vec4<f32> {
    let pixel = in.position.xy + waver(in.position.xy - in.origin);
    let share = nearest_share(in.start.xy, in.end.xy, pixel);
    let center = in.start.xyz + (in.end.xyz - in.start.xyz) * share;
    let point = unproject(center.xy, center.z);
    var weight = 1.0;
    var ink = style.color;
#ifdef WEIGHTED
    weight = mix(in.weights.x, in.weights.y, world_share(in.start, in.end, share));
#endif
#ifdef TINTED
    ink = ink_of(center.xy, across_of(in.start.xy, in.end.xy), in.sides);
#endif
    // Round caps give round joins.
    let coverage = covered(width_at(point.w, weight), distance(pixel, center.xy))
        * shown(sunk(center), center.xy - in.origin, in.end.xy - in.start.xy) * strength_at(point.xyz);
    return inked(ink, coverage * f32(!is_seam(select(0u, in.seam, coverage > 0.0), in.start.xyz, in.end.xyz, share)));
}
