// Expands a mesh's edge into a screen-space quad, after McGuire and Hughes, "Hardware-Determined Feature Edges" (2004).
#define_import_path bevy_stylize::internal::segment

#import bevy_stylize::{
    internal::posed::{edge_vertices, posed},
    internal::screen::{quad_corner, to_ndc, to_pixel, view},
    light::safe_normalize,
}

// A position outside clip space. A quad is culled by moving all six vertices here.
const NOWHERE: vec4<f32> = vec4(2.0, 2.0, 0.0, 1.0);

// An edge in world space. Nothing here depends on the faces' winding order.
struct Edge {
    a: vec3<f32>,
    b: vec3<f32>,
    a_normal: vec3<f32>,
    b_normal: vec3<f32>,
    // The third vertices of its faces.
    left: vec3<f32>,
    right: vec3<f32>,
    // The cosine of the angle between the face normals: 1 where the faces are coplanar.
    cosine: f32,
    // N·V of each face: positive if it is front-facing.
    facing: vec2<f32>,
    is_border: bool,
    // Neither face is visible, unless the material draws back faces.
    is_turned_away: bool,
}

fn posed_edge(pose: u32, index: u32) -> Edge {
    let corners = edge_vertices(index);
    let a = posed(pose, corners.x);
    let b = posed(pose, corners.y);
    let left = posed(pose, corners.z).position;
    let right = posed(pose, corners.w).position;
    let along = safe_normalize(b.position - a.position);
    let one = safe_normalize(cross(along, left - a.position));
    let other = safe_normalize(cross(right - a.position, along));
    let is_orthographic = view.clip_from_view[3].w == 1.0;
    let to_eye = select(safe_normalize(view.world_position - a.position), view.world_from_view[2].xyz, is_orthographic);
    let outwards = select(1.0, -1.0, dot(one + other, a.normal + b.normal) < 0.0);
    let facing = outwards * vec2(dot(one, to_eye), dot(other, to_eye));
    let is_border = corners.z == corners.w;
    // A crease that has only just turned away still shows beside the mesh, and must fade rather than pop.
    let most = select(max(facing.x, facing.y) + 0.3, sign(dot(one, a.normal + b.normal)) * dot(one, to_eye), is_border);
    return Edge(a.position, b.position, a.normal, b.normal, left, right, dot(one, other), facing, is_border, most < -1e-3);
}

// A face that is exactly edge-on counts as turned away, whichever way it is wound.
fn is_silhouette(edge: Edge) -> bool {
    let looks = select(sign(edge.facing), vec2(0.0), abs(edge.facing) < vec2(1e-5));
    return looks.x != looks.y;
}

// A segment in screen space, clipped to the near plane.
struct Span {
    // Each end's pixel, depth and w.
    start: vec4<f32>,
    end: vec4<f32>,
    // Where the clipped ends lie on the whole segment, from 0 to 1.
    shares: vec2<f32>,
    exists: bool,
}

fn on_screen(clip: vec4<f32>) -> vec4<f32> {
    return vec4(to_pixel(clip), clip.z / clip.w, clip.w);
}

fn span_of(a: vec3<f32>, b: vec3<f32>) -> Span {
    let start = view.clip_from_world * vec4(a, 1.0);
    let end = view.clip_from_world * vec4(b, 1.0);
    let inside = vec2(start.w - start.z, end.w - end.z);
    let is_cut = inside < vec2(0.0);
    let shares = select(vec2(0.0, 1.0), vec2(inside.x / (inside.x - inside.y)), is_cut);
    return Span(on_screen(select(start, mix(start, end, shares.x), is_cut.x)), on_screen(select(end, mix(start, end, shares.y), is_cut.y)), shares, !all(is_cut));
}

fn way_of(start: vec2<f32>, end: vec2<f32>) -> vec2<f32> {
    return select(vec2(1.0, 0.0), normalize(end - start), distance(start, end) > 1e-4);
}

fn across_of(start: vec2<f32>, end: vec2<f32>) -> vec2<f32> {
    return way_of(start, end).yx * vec2(-1.0, 1.0);
}

// How far the third vertex of each face lies from the line, in pixels along `across_of`.
fn face_heights(edge: Edge, span: Span) -> vec2<f32> {
    let left = view.clip_from_world * vec4(edge.left, 1.0);
    let right = view.clip_from_world * vec4(edge.right, 1.0);
    // A point behind the eye is mirrored through it, and so to the other side of the line.
    let offsets = mat2x2((to_pixel(left) - span.start.xy) * sign(left.w), (to_pixel(right) - span.start.xy) * sign(right.w));
    return across_of(span.start.xy, span.end.xy) * offsets;
}

// A vertex of the quad that encloses the segment with `margin` pixels on every side.
fn quad_vertex(start: vec2<f32>, end: vec2<f32>, margin: f32, index: u32) -> vec4<f32> {
    let corner = quad_corner(index);
    let offset = mat2x2(way_of(start, end), across_of(start, end)) * (2.0 * corner - 1.0);
    return vec4(to_ndc(start + (end - start) * corner.x + offset * margin), 0.5, 1.0);
}

// The screen-space parameter, from 0 to 1, of the segment's point that is nearest to `pixel`.
fn nearest_share(start: vec2<f32>, end: vec2<f32>, pixel: vec2<f32>) -> f32 {
    return saturate(dot(pixel - start, end - start) / max(dot(end - start, end - start), 1e-8));
}

// Converts a screen-space parameter along the segment to a world-space one (perspective correction).
fn world_share(start: vec4<f32>, end: vec4<f32>, share: f32) -> f32 {
    return share * start.w / mix(end.w, start.w, share);
}
