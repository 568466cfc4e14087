// Vertex pulling: fetches a mesh's vertices from a texture, then morphs and skins them. `packed.rs` and `pose.rs` write
// the two textures. An instance is identified by `pose`, the index of its first texel in `poses`.
#define_import_path bevy_stylize::internal::posed

#import bevy_stylize::{internal::screen::{to_pixel, view}, light::safe_normalize}

// In texels of `geometry`.
struct Layout {
    vertex_stride: u32,
    morph_count: u32,
    first_edge: u32,
    edge_count: u32,
}

@group(0) @binding(3) var<uniform> mesh: Layout;
@group(1) @binding(0) var geometry: texture_2d<u32>;
@group(1) @binding(15) var poses: texture_2d<f32>;

struct Posed {
    position: vec3<f32>,
    // Longer than 1 at a corner.
    normal: vec3<f32>,
}

fn geometry_texel(index: u32) -> vec4<u32> {
    return textureLoad(geometry, vec2(index % 2048u, index / 2048u), 0);
}

// An edge's two ends, and the third vertex of each of its faces.
fn edge_vertices(edge: u32) -> vec4<u32> {
    return geometry_texel(mesh.first_edge + edge);
}

// An edge's position in its chain. Lengths are in object space, and angles in degrees.
struct Link {
    // The distance from the start of the chain to the start of the edge.
    before: f32,
    total: f32,
    angle: f32,
    // The angles of the previous and the next edge.
    neighbours: vec2<f32>,
    // The sharpest angle at each end of the chain; 0 in a loop.
    corners: vec2<f32>,
    // x is 1 for the chain's first edge, and y is 1 for its last.
    outermost: vec2<f32>,
    seed: u32,
}

fn edge_link(edge: u32) -> Link {
    let texel = geometry_texel(mesh.first_edge + mesh.edge_count + edge);
    let angles = vec4<f32>((vec4(texel.z) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u));
    let outermost = vec2<f32>((vec2(texel.w) >> vec2(14u, 15u)) & vec2(1u));
    return Link(bitcast<f32>(texel.x), bitcast<f32>(texel.y), f32(texel.w >> 16u), angles.zw, angles.xy, outermost, texel.w & 0x3fffu);
}

// Only a mesh that was packed with vertex colours has face records.
fn face_vertices(face: u32) -> vec3<u32> {
    return geometry_texel(mesh.first_edge - 2u * face - 2u).xyz;
}

// Each corner's sRGB bytes.
fn face_colors(face: u32) -> vec3<u32> {
    return geometry_texel(mesh.first_edge - 2u * face - 1u).xyz;
}

fn pose_texel(index: u32) -> vec4<f32> {
    return textureLoad(poses, vec2(index % 1024u, index / 1024u), 0);
}

fn unpacked(index: u32) -> Posed {
    let texel = geometry_texel(index);
    let steps = (vec3(texel.w) >> vec3(0u, 10u, 20u)) & vec3(1023u);
    return Posed(bitcast<vec3<f32>>(texel.xyz), (vec3<f32>(steps) - 512.0) / 128.0);
}

// The matrix is transposed: its columns are the rows of the affine transform.
fn joint_transform(pose: u32, joint: u32) -> mat3x4<f32> {
    let first = pose + 1u + mesh.morph_count + 3u * joint;
    return mat3x4(pose_texel(first), pose_texel(first + 1u), pose_texel(first + 2u));
}

// A vertex in world space.
fn posed(pose: u32, vertex: u32) -> Posed {
    let record = vertex * mesh.vertex_stride;
    var local = unpacked(record);
#ifdef MORPHED
    for (var i = 0u; i < mesh.morph_count; i++) {
        let weight = pose_texel(pose + 1u + i).x;
        if weight != 0.0 {
            let change = unpacked(record + mesh.vertex_stride - mesh.morph_count + i);
            local = Posed(local.position + weight * change.position, local.normal + weight * change.normal);
        }
    }
#endif

    let rows = vertex_transform(pose, vertex);
    return Posed(vec4(local.position, 1.0) * rows, turned(local.normal, rows));
}

fn vertex_transform(pose: u32, vertex: u32) -> mat3x4<f32> {
#ifdef SKINNED
    let skin = geometry_texel(vertex * mesh.vertex_stride + 1u);
    let joints = (skin.xxyy >> vec4(0u, 16u, 0u, 16u)) & vec4(0xffffu);
    let shares = vec4<f32>((skin.zzww >> vec4(0u, 16u, 0u, 16u)) & vec4(0xffffu));
    let weights = shares / max(dot(shares, vec4(1.0)), 1.0);
    return weights.x * joint_transform(pose, joints.x) + weights.y * joint_transform(pose, joints.y)
        + weights.z * joint_transform(pose, joints.z) + weights.w * joint_transform(pose, joints.w);
#else
    return joint_transform(pose, 0u);
#endif
}

fn rest_position(vertex: u32) -> vec3<f32> {
    return unpacked(vertex * mesh.vertex_stride).position;
}

fn seed_of(pose: u32) -> u32 {
    return u32(pose_texel(pose).x);
}

fn turned(normal: vec3<f32>, rows: mat3x4<f32>) -> vec3<f32> {
    let axes = transpose(mat3x3(rows[0].xyz, rows[1].xyz, rows[2].xyz));
    let scales = max(vec3(length(axes[0]), length(axes[1]), length(axes[2])), vec3(1e-20));
    // Non-uniform scale tilts a smooth surface's normal, but must leave the miter at a box's corner unchanged.
    let corner = smoothstep(1.1, 1.4, length(normal));
    let stretched = safe_normalize(normal / scales) * length(normal);
    return axes * (mix(stretched, normal, corner) / scales);
}

// Where the instance is on screen, so that wobble and dashes can move with it.
fn origin_pixel(pose: u32) -> vec2<f32> {
    let clip = view.clip_from_world * vec4(vec4(0.0, 0.0, 0.0, 1.0) * joint_transform(pose, 0u), 1.0);
    let pixel = to_pixel(vec4(clip.xyz, max(clip.w, 1e-3)));
    return clamp(pixel, -view.main_pass_viewport.zw, 2.0 * view.main_pass_viewport.zw);
}
