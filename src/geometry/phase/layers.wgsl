// Writes a mesh's role to each layer that the pass has as a render target. Without the shader def `PLACED`, the vertex
// stage is the material's own, so the fragment stage has no per-instance data.

#import bevy_stylize::{
    internal::ids::{HAS_NO_EDGES, IS_GROUPED, IS_HIGHLIGHTED, IS_MASS, IS_SALTED, IS_UNFILTERED, IS_WIREFRAME, LEFT_OUT, MASS, has},
    noise::hash,
}
#ifdef PLACED
#import bevy_pbr::{forward_io::{Vertex, VertexOutput}, mesh_bindings::mesh, mesh_view_bindings::view}
#import bevy_stylize::vertex::{Varyings, place}
#endif
#ifdef READS_MATERIAL
#import bevy_pbr::pbr_fragment::pbr_input_from_standard_material
#endif

@group(1) @binding(0) var roles: texture_2d<u32>;

// Returns the object id in the low 16 bits and the material id in the high 16.
fn ids_of(instance: u32) -> u32 {
    let role = textureLoad(roles, vec2(0), 0);
    var object = role.x;
    var material = role.y;
#ifdef PLACED
    // An object is identified by its mesh and its transform. The primitives of a glTF mesh share both.
    let rows = mesh[instance].world_from_local;
    let spot = bitcast<vec4<u32>>(rows[0] + 0.37193 * rows[1] + 0.71371 * rows[2]);
    let own = hash(hash(spot.w) + spot.x + 3u * spot.y + 5u * spot.z) + select(mesh[instance].first_vertex_index, 0u, has(role, IS_SALTED));
    object += select(own, 0u, has(role, IS_GROUPED));
    material += mesh[instance].material_and_lightmap_bind_group_slot;
#endif
    object = select(2u + 2u * (hash(object) % 32766u) + u32(has(role, IS_GROUPED)), MASS, has(role, IS_MASS));
    return select(object, LEFT_OUT, has(role, HAS_NO_EDGES)) | (material << 16u);
}

#ifdef PLACED
@vertex
fn vertex(in: Vertex) -> Varyings {
    var out = place(in);
#ifdef IDS_TARGET
#ifndef READS_MATERIAL
    out.instance_index = ids_of(in.instance_index);
#endif
#endif
#ifdef STEADY
    // This is drawn after temporal anti-aliasing, so nothing would remove the jitter.
    out.position = view.unjittered_clip_from_world * out.world_position;
#endif
    return out;
}
#endif

#ifndef STEADY
struct Layers {
#ifdef IDS_TARGET
    @location(#{IDS_TARGET}) ids: vec4<u32>,
#endif
#ifdef NORMALS_TARGET
    @location(#{NORMALS_TARGET}) normal: vec4<f32>,
#endif
#ifdef TAGS_TARGET
    @location(#{TAGS_TARGET}) tag: f32,
#endif
#ifdef UNFILTERED_TARGET
    @location(#{UNFILTERED_TARGET}) unfiltered: f32,
#endif
#ifdef HIGHLIGHTED_TARGET
    @location(#{HIGHLIGHTED_TARGET}) highlighted: f32,
#endif
#ifdef VEIL_TARGET
    @location(#{VEIL_TARGET}) veil: f32,
#endif
}

@fragment
fn fragment(
#ifdef READS_MATERIAL
    in: VertexOutput,
    @builtin(front_facing) is_front: bool,
#else ifdef PLACED
    @location(6) @interpolate(flat) given: u32,
#endif
) -> Layers {
    let role = textureLoad(roles, vec2(0), 0);
    var out: Layers;
#ifdef READS_MATERIAL
    out.normal = vec4(0.5 + 0.5 * pbr_input_from_standard_material(in, is_front).N, 1.0);
    let ids = ids_of(in.instance_index);
#else ifdef PLACED
    let ids = given;
#else
    let ids = ids_of(0u);
#endif
#ifdef IDS_TARGET
    out.ids = vec4(ids & 0xffffu, ids >> 16u, role.z >> 16u, 0u);
#endif
#ifdef TAGS_TARGET
    out.tag = f32(role.w & 0xffu) / 255.0;
#endif
#ifdef UNFILTERED_TARGET
    out.unfiltered = f32(!has(role, IS_UNFILTERED));
#endif
#ifdef HIGHLIGHTED_TARGET
    out.highlighted = f32(!has(role, IS_HIGHLIGHTED));
#endif
#ifdef VEIL_TARGET
    out.veil = f32(!has(role, IS_WIREFRAME));
#endif
    return out;
}
#endif
