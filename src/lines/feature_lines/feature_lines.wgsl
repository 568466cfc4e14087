// Tests each edge of a mesh in the vertex stage and widens it to a quad, after McGuire and Hughes,
// "Hardware-Determined Feature Edges" (2004). A line is visible where its centre is, as in Cole
// and Finkelstein, "Two Fast Methods for High-Quality Line Visibility" (2010), so its own surface
// never cuts into its width.

#import bevy_stylize::{
    internal::line::{dash, inked, strength_at, style, waver, width_at},
    internal::posed::{edge_vertices, origin_pixel, posed},
    internal::scene_depth::{sample_count, scene_depth},
    internal::screen::{pixel_size, to_ndc, to_pixel, unproject, view, within_view},
    light::direction,
}

struct FeatureLines {
    silhouettes: u32,
    borders: u32,
    cos_crease: f32,
    hidden_opacity: f32,
    @size(16) dash_length: f32,
}

@group(0) @binding(2) var<uniform> features: FeatureLines;

struct Segment {
    @builtin(position) position: vec4<f32>,
    // Each end's pixel and depth.
    @location(0) @interpolate(flat) start: vec3<f32>,
    @location(1) @interpolate(flat) end: vec3<f32>,
    @location(2) @interpolate(flat) origin: vec2<f32>,
}

// How far behind the depth buffer a line may lie, in the size of a pixel.
const SLACK: f32 = 2.0;

// `left` and `right` are the third vertices of the edge's faces. Neither test depends on which
// way the faces are wound.
fn is_feature(a: vec3<f32>, b: vec3<f32>, left: vec3<f32>, right: vec3<f32>) -> bool {
    let edge = direction(b - a);
    let one = direction(cross(edge, left - a));
    let other = direction(cross(right - a, edge));
    let is_orthographic = view.clip_from_view[3].w == 1.0;
    let to_eye = select(direction(view.world_position - a), view.world_from_view[2].xyz, is_orthographic);
    // A face that is exactly edge-on counts as turned away, whichever way it is wound.
    let facing = vec2(dot(one, to_eye), dot(other, to_eye));
    let looks = select(sign(facing), vec2(0.0), abs(facing) < vec2(1e-5));
    return (features.silhouettes != 0u && looks.x != looks.y) || dot(one, other) < features.cos_crease;
}

// Moves `point` along the segment until it is in front of the near plane.
fn clipped(point: vec4<f32>, other: vec4<f32>) -> vec4<f32> {
    let inside = vec2(point.w - point.z, other.w - other.z);
    return select(point, mix(point, other, inside.x / (inside.x - inside.y)), inside.x < 0.0);
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) pose: u32) -> Segment {
    let edge = edge_vertices(index / 6u);
    let a = posed(pose, edge.x).position;
    let b = posed(pose, edge.y).position;
    let is_line = select(
        is_feature(a, b, posed(pose, edge.z).position, posed(pose, edge.w).position),
        features.borders != 0u,
        edge.z == edge.w,
    );
    let whole_a = view.clip_from_world * vec4(a, 1.0);
    let whole_b = view.clip_from_world * vec4(b, 1.0);
    var out: Segment;
    if !is_line || (whole_a.z > whole_a.w && whole_b.z > whole_b.w) {
        // All six vertices meet outside the view, and nothing is drawn.
        out.position = vec4(2.0, 2.0, 0.0, 1.0);
        return out;
    }

    let clip_a = clipped(whole_a, whole_b);
    let clip_b = clipped(whole_b, whole_a);
    out.start = vec3(to_pixel(clip_a), clip_a.z / clip_a.w);
    out.end = vec3(to_pixel(clip_b), clip_b.z / clip_b.w);
    out.origin = origin_pixel(pose);

    let span = out.end.xy - out.start.xy;
    let along = select(vec2(1.0, 0.0), normalize(span), dot(span, span) > 1e-8);
    let margin = max(width_at(min(clip_a.w, clip_b.w)), 1.0) / 2.0 + 0.5 + 1.5 * style.wobble;
    // Bit i says whether the quad's vertex i is at the far end, and on the left.
    let corner = vec2<f32>((vec2(0x32u, 0x2cu) >> vec2(index % 6u)) & vec2(1u));
    let offset = (2.0 * corner.x - 1.0) * along + (2.0 * corner.y - 1.0) * vec2(-along.y, along.x);
    out.position = vec4(to_ndc(out.start.xy + span * corner.x + offset * margin), 0.5, 1.0);
    return out;
}

// 1 if the farthest of the four pixels round the line's centre is no nearer than the line. A line
// that sinks under a surface fades, where a yes or no would break it into dots.
fn visibility(center: vec2<f32>, point: vec4<f32>) -> f32 {
    let corner = vec2<i32>(floor(center - 0.5));
    // With MSAA, each pixel is asked for the sample that lies outermost.
    let samples = vec4(0, 1, 2, 3) & vec4(sample_count() - 1);
    let farthest = min(
        min(scene_depth(within_view(corner), samples.x), scene_depth(within_view(corner + vec2(1, 0)), samples.y)),
        min(scene_depth(within_view(corner + vec2(0, 1)), samples.z), scene_depth(within_view(corner + vec2(1, 1)), samples.w)),
    );
    let sunk = (unproject(center, farthest).z - point.z) / pixel_size(point.w);
    return select(saturate(2.0 - sunk / SLACK), 1.0, farthest <= 0.0);
}

@fragment
fn fragment(in: Segment) -> @location(0) vec4<f32> {
    let pixel = in.position.xy + waver(in.position.xy - in.origin);
    let span = in.end - in.start;
    let t = saturate(dot(pixel - in.start.xy, span.xy) / max(dot(span.xy, span.xy), 1e-8));
    let center = in.start + span * t;
    let point = unproject(center.xy, center.z);

    // Round ends make round joins.
    let width = width_at(point.w);
    let coverage = saturate(max(width, 1.0) / 2.0 + 0.5 - distance(pixel, center.xy)) * min(width, 1.0);
    let shown = mix(features.hidden_opacity * dash(center.xy - in.origin, span.xy, features.dash_length), 1.0, visibility(center.xy, point));
    return inked(coverage * shown * strength_at(length(point.xyz)));
}
