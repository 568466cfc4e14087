// Anchors marks (strokes and dots) to a surface. They are laid out in the object space of the mesh's
// rest pose, so they follow its transform and skinning, and need no UVs.
#define_import_path bevy_stylize::anchor

#import bevy_pbr::{forward_io::{Vertex, VertexOutput}, mesh_functions}
#import bevy_stylize::{
    color::max_channel,
    vertex::{Varyings, place},
    light::safe_normalize,
}

struct Anchor {
    // The position and normal in the rest pose.
    position: vec3<f32>,
    normal: vec3<f32>,
    // How the position changes per logical pixel.
    dx: vec3<f32>,
    dy: vec3<f32>,
    // The width of a logical pixel in the position's units, where the surface is not foreshortened.
    size: f32,
    // Physical pixels per logical pixel.
    sharpness: f32,
    // 1 where the surface is seen too nearly edge-on to hold marks.
    blur: f32,
}

// A vertex stage that passes the rest position and normal on, at locations 8 and 9.
fn place_anchored(in: Vertex) -> Varyings {
    var out = place(in);
    // Stretching an object must not stretch its marks.
    var stretch = vec3(1.0);
#ifndef SKINNED
    let transform = mesh_functions::get_world_from_local(in.instance_index);
    stretch = max(vec3(length(transform[0].xyz), length(transform[1].xyz), length(transform[2].xyz)), vec3(1e-12));
    stretch /= max_channel(stretch);
#endif
#ifdef VERTEX_POSITIONS
    out.extra_a = in.position * stretch;
#endif
#ifdef VERTEX_NORMALS
    out.extra_b = safe_normalize(in.normal / stretch);
#endif
    return out;
}

// Builds the anchor from the rest position `P` and normal `N` that `place_anchored` passes on.
fn anchor_at(in: VertexOutput, P: vec3<f32>, N: vec3<f32>, scale_factor: f32) -> Anchor {
    return laid_out(in, mat3x3(P, dpdx(P), dpdy(P)), N, is_flat(N), scale_factor);
}

// With a custom shader the rest pose is not available, so marks are anchored to the mesh's transform.
// Derivatives are taken before the transform is applied: see `has_true_derivatives`.
fn anchor_to_transform(in: VertexOutput, scale_factor: f32) -> Anchor {
    let transform = mesh_functions::get_world_from_local(in.instance_index);
    let scale = max(max(length(transform[0].xyz), length(transform[1].xyz)), max(length(transform[2].xyz), 1e-12));
    let back = transpose(mat3x3(safe_normalize(transform[0].xyz), safe_normalize(transform[1].xyz), safe_normalize(transform[2].xyz)));
    let P = in.world_position.xyz;
    let spot = back * mat3x3(P - transform[3].xyz, dpdx(P), dpdy(P)) * (1.0 / scale);
    return laid_out(in, spot, back * in.world_normal, is_flat(in.world_normal), scale_factor);
}

fn is_flat(N: vec3<f32>) -> bool {
    return max_channel(abs(dpdxCoarse(N)) + abs(dpdyCoarse(N))) < 2e-6;
}

// The columns of `spot` are the position, and its derivatives per physical pixel in x and in y.
fn laid_out(in: VertexOutput, spot: mat3x3<f32>, N: vec3<f32>, is_facet: bool, scale_factor: f32) -> Anchor {
    var anchor: Anchor;
    var laid = spot;
    anchor.normal = N;
#ifdef VERTEX_NORMALS
    if is_facet {
        laid = facet(safe_normalize(N)) * spot;
        anchor.normal = vec3(0.0, 0.0, 1.0);
    }
#endif
#ifdef FOLLOWS_UVS
#ifdef VERTEX_UVS_A
    let on_map = vec3(in.uv.x, -in.uv.y, 0.0);
    laid = mat3x3(on_map, dpdx(on_map), dpdy(on_map));
    anchor.normal = vec3(0.0, 0.0, 1.0);
#endif
#endif
    anchor.sharpness = scale_factor;
    anchor.position = laid[0];
    anchor.dx = laid[1] * anchor.sharpness;
    anchor.dy = laid[2] * anchor.sharpness;

    let axes = footprint(anchor.dx, anchor.dy);
    anchor.size = axes.y;
    anchor.blur = smoothstep(10.0, 24.0, axes.x / axes.y);
#ifndef VERTEX_NORMALS
    anchor.normal = cross(anchor.dx / axes.x, anchor.dy / axes.x);
#endif
    anchor.normal = safe_normalize(anchor.normal);
    return anchor;
}

// Projects a flat face onto the XY plane, with a rotation that depends on its normal. Strokes that continued
// across an edge would hide it, so each face gets its own stroke direction, as in a hand drawing.
fn facet(N: vec3<f32>) -> mat3x3<f32> {
    let level = select(safe_normalize(vec3(N.z, 0.0, -N.x)), vec3(1.0, 0.0, 0.0), abs(N.y) > 0.999);
    let turn = 1.3 * N.x - 0.6 * N.y;
    let u = level * cos(turn) + cross(N, level) * sin(turn);
    return transpose(mat3x3(u + 0.37 * N, cross(N, u) + 0.61 * N, vec3(0.0)));
}

// A pixel's footprint on the surface is an ellipse. Returns the lengths of its major and minor axes.
fn footprint(dx: vec3<f32>, dy: vec3<f32>) -> vec2<f32> {
    let unit = max(max_channel(abs(dx) + abs(dy)), 1e-20);
    let a = dx * (1.0 / unit);
    let b = dy * (1.0 / unit);
    let spread = length(vec2((dot(a, a) - dot(b, b)) / 2.0, dot(a, b)));
    let long = max(sqrt((dot(a, a) + dot(b, b)) / 2.0 + spread), 0.1);
    return unit * vec2(long, max(length(cross(a, b)) / long, 1e-3));
}

// One plane of a triplanar projection, for 2D patterns.
struct Chart {
    uv: vec2<f32>,
    dx: vec2<f32>,
    dy: vec2<f32>,
    // The blend weight. Where two charts meet, each draws fewer marks at full opacity, which avoids
    // both seams and ghosting.
    share: f32,
}

fn chart(anchor: Anchor, axis: u32) -> Chart {
    let facing = abs(anchor.normal);
    let lead = max(facing - 0.8 * max_channel(facing), vec3(0.0));
    let shares = lead * lead / max(dot(lead, lead), 1e-12);

    // Each side is seen from outside and upright, so that strokes slant alike on all of them.
    let side = select(vec3(1.0), vec3(-1.0), anchor.normal < vec3(0.0));
    let is = vec3<f32>(vec3(axis) == vec3(0u, 1u, 2u));
    let axes = mat2x3(vec3(is.y * side.y + is.z * side.z, 0.0, -is.x * side.x), vec3(0.0, is.x + is.z, -is.y));
    return Chart(anchor.position * axes, anchor.dx * axes, anchor.dy * axes, dot(shares, is));
}

fn chart_footprint(flat: Chart) -> vec2<f32> {
    return footprint(vec3(flat.dx, 0.0), vec3(flat.dy, 0.0));
}
