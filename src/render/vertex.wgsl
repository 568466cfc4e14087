// Bevy's morphing, skinning and projection, for shaders that need their own vertex stage.
#define_import_path bevy_stylize::vertex

#import bevy_pbr::{
    forward_io::Vertex,
    mesh_bindings::mesh,
    mesh_functions,
    morph,
    skinning,
    view_transformations::position_world_to_clip,
}

#ifdef MOVES_VERTICES
#import bevy_stylize::internal::modifiers::all_vertex
#endif

// Bevy's `VertexOutput`, plus spare varyings for the lighting model. WGSL cannot nest stage outputs.
struct Varyings {
    @builtin(position) position: vec4<f32>,
    @location(0) world_position: vec4<f32>,
    @location(1) world_normal: vec3<f32>,
#ifdef VERTEX_UVS_A
    @location(2) uv: vec2<f32>,
#endif
#ifdef VERTEX_UVS_B
    @location(3) uv_b: vec2<f32>,
#else ifdef WEIGHTED_UV
    // The first UV times the clip position's w, from which a fragment can undo perspective correction.
    @location(3) uv_b: vec2<f32>,
#endif
#ifdef VERTEX_TANGENTS
    @location(4) world_tangent: vec4<f32>,
#endif
#ifdef VERTEX_COLORS
    @location(5) color: vec4<f32>,
#endif
    @location(6) @interpolate(flat) instance_index: u32,
#ifdef VISIBILITY_RANGE_DITHER
    @location(7) @interpolate(flat) visibility_range_dither: i32,
#endif
    @location(8) extra_a: vec3<f32>,
    @location(9) extra_b: vec3<f32>,
    @location(10) extra_c: vec3<f32>,
    @location(11) extra_d: vec3<f32>,
#ifdef MORE_VARYINGS
    @location(12) extra_e: vec4<f32>,
    @location(13) extra_f: vec4<f32>,
    @location(14) extra_g: vec4<f32>,
#endif
}

fn morphed(rest: Vertex) -> Vertex {
    var vertex = rest;
#ifdef MORPH_TARGETS
    let instance = rest.instance_index;
    let index = rest.index - mesh[instance].first_vertex_index;
    for (var i = 0u; i < morph::layer_count(instance); i++) {
        let weight = morph::weight_at(i, instance);
        if weight != 0.0 {
            vertex.position += weight * morph::morph_position(index, i, instance);
#ifdef VERTEX_NORMALS
            vertex.normal += weight * morph::morph_normal(index, i, instance);
#endif
#ifdef VERTEX_TANGENTS
            vertex.tangent += vec4(weight * morph::morph_tangent(index, i, instance), 0.0);
#endif
        }
    }
#endif
    return vertex;
}

fn world_from_local(vertex: Vertex) -> mat4x4<f32> {
#ifdef SKINNED
    return skinning::skin_model(vertex.joint_indices, vertex.joint_weights, vertex.instance_index);
#else
    return mesh_functions::get_world_from_local(vertex.instance_index);
#endif
}

// The position is computed with the same operations as in Bevy's prepass, so that the two depths are equal.
fn place(rest: Vertex) -> Varyings {
    let instance = rest.instance_index;
    let vertex = morphed(rest);
    let transform = world_from_local(rest);

    var out: Varyings;
    out.instance_index = instance;
#ifdef VERTEX_POSITIONS
    out.world_position = transform * vec4(vertex.position, 1.0);
    out.position = position_world_to_clip(out.world_position.xyz);
#endif
#ifdef VERTEX_NORMALS
#ifdef SKINNED
    out.world_normal = skinning::skin_normals(transform, vertex.normal);
#else
    out.world_normal = mesh_functions::mesh_normal_local_to_world(vertex.normal, instance);
#endif
#endif
#ifdef VERTEX_TANGENTS
    out.world_tangent = mesh_functions::mesh_tangent_local_to_world(transform, vertex.tangent, instance);
#endif
#ifdef VERTEX_UVS_A
    out.uv = vertex.uv;
#endif
#ifdef VERTEX_UVS_B
    out.uv_b = vertex.uv_b;
#endif
#ifdef MOVES_VERTICES
    out.position = all_vertex(out.position, out.world_normal, instance);
#endif
#ifdef WEIGHTED_UV
    out.uv_b = vertex.uv * out.position.w;
#endif
#ifdef VERTEX_COLORS
    out.color = vertex.color;
#endif
#ifdef VISIBILITY_RANGE_DITHER
    let origin = mesh_functions::get_world_from_local(instance)[3];
    out.visibility_range_dither = mesh_functions::get_visibility_range_dither_level(instance, origin);
#endif
    return out;
}
