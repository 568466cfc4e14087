// Fixes marks to a surface. They are laid out on the mesh at rest, so they move, turn and bend
// with it, and need no UVs.
#define_import_path bevy_stylize::internal::anchor

#import bevy_pbr::{forward_io::{Vertex, VertexOutput}, mesh_functions}
#import bevy_stylize::{
    color::max_channel,
    internal::pixel_scale::scale_factor,
    internal::vertex::{Varyings, place},
    light::direction,
}

struct Anchor {
    // The position and normal at rest.
    P: vec3<f32>,
    N: vec3<f32>,
    // How P changes per logical pixel.
    dx: vec3<f32>,
    dy: vec3<f32>,
    // The width of a logical pixel in P's units, where the surface is not foreshortened.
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
    out.extra_a = in.position * stretch;
#ifdef VERTEX_NORMALS
    out.extra_b = direction(in.normal / stretch);
#endif
    return out;
}

fn anchor_at(in: VertexOutput, rest_position: vec3<f32>, rest_normal: vec3<f32>, pixel_scales: mat4x4<f32>) -> Anchor {
    var anchor: Anchor;
    anchor.P = rest_position;
    anchor.N = rest_normal;
#ifdef VERTEX_NORMALS
    let is_flat = max_channel(abs(dpdxCoarse(rest_normal)) + abs(dpdyCoarse(rest_normal))) < 2e-6;
    anchor.P = select(anchor.P, on_facet(rest_position, direction(rest_normal)), is_flat);
    anchor.N = select(anchor.N, vec3(0.0, 0.0, 1.0), is_flat);
#endif
#ifdef FOLLOWS_UVS
#ifdef VERTEX_UVS_A
    anchor.P = vec3(in.uv.x, -in.uv.y, 0.0);
    anchor.N = vec3(0.0, 0.0, 1.0);
#endif
#endif
    anchor.sharpness = scale_factor(pixel_scales);
    anchor.dx = dpdx(anchor.P) * anchor.sharpness;
    anchor.dy = dpdy(anchor.P) * anchor.sharpness;

    let axes = footprint(anchor.dx, anchor.dy);
    anchor.size = axes.y;
    anchor.blur = smoothstep(10.0, 24.0, axes.x / axes.y);
#ifndef VERTEX_NORMALS
    anchor.N = cross(anchor.dx / axes.x, anchor.dy / axes.x);
#endif
    anchor.N = direction(anchor.N);
    return anchor;
}

// Lays a flat face in the XY plane, turned by the way it looks. Strokes that ran on across an
// edge would hide it, so each face gets a direction of its own, as it would from a hand.
fn on_facet(P: vec3<f32>, N: vec3<f32>) -> vec3<f32> {
    let level = select(direction(vec3(N.z, 0.0, -N.x)), vec3(1.0, 0.0, 0.0), abs(N.y) > 0.999);
    let turn = 1.3 * N.x - 0.6 * N.y;
    let u = level * cos(turn) + cross(N, level) * sin(turn);
    return vec3(dot(P, u), dot(P, cross(N, u)), 0.0) + dot(P, N) * vec3(0.37, 0.61, 0.0);
}

// A pixel covers an ellipse on the surface. Returns its long and its short axis.
fn footprint(dx: vec3<f32>, dy: vec3<f32>) -> vec2<f32> {
    let unit = max(max_channel(abs(dx) + abs(dy)), 1e-20);
    let a = dx / unit;
    let b = dy / unit;
    let spread = length(vec2((dot(a, a) - dot(b, b)) / 2.0, dot(a, b)));
    let long = max(sqrt((dot(a, a) + dot(b, b)) / 2.0 + spread), 0.1);
    return unit * vec2(long, max(length(cross(a, b)) / long, 1e-3));
}

// One of three flat projections of the surface, for patterns that come from a texture.
struct Chart {
    uv: vec2<f32>,
    dx: vec2<f32>,
    dy: vec2<f32>,
    // Its share of the marks. Where two charts meet, each draws fewer marks, at full strength,
    // so there is neither a seam nor a ghost.
    share: f32,
}

fn chart(anchor: Anchor, axis: u32) -> Chart {
    let facing = abs(anchor.N);
    let lead = max(facing - 0.8 * max_channel(facing), vec3(0.0));
    let shares = lead * lead / max(dot(lead, lead), 1e-12);

    // Each side is seen from outside and upright, so that strokes slant alike on all of them.
    let side = select(vec3(1.0), vec3(-1.0), anchor.N < vec3(0.0));
    let is = vec3<f32>(vec3(axis) == vec3(0u, 1u, 2u));
    let axes = mat2x3(vec3(is.y * side.y + is.z * side.z, 0.0, -is.x * side.x), vec3(0.0, is.x + is.z, -is.y));
    return Chart(anchor.P * axes, anchor.dx * axes, anchor.dy * axes, dot(shares, is));
}

fn chart_footprint(flat: Chart) -> vec2<f32> {
    return footprint(vec3(flat.dx, 0.0), vec3(flat.dy, 0.0));
}
