// Bends each blade by its height. It is the vertex shader of the main pass and of the prepass.

#import bevy_pbr::{mesh_functions, view_transformations::position_world_to_clip}
#ifdef PREPASS_PIPELINE
#import bevy_pbr::prepass_io::{Vertex, VertexOutput}
@group(0) @binding(1) var<uniform> globals: bevy_render::globals::Globals;
#else
#import bevy_pbr::{forward_io::{Vertex, VertexOutput}, mesh_view_bindings::globals}
#endif

@group(#{MATERIAL_BIND_GROUP}) @binding(100) var<uniform> wind: vec4<f32>;

@vertex
fn vertex(in: Vertex) -> VertexOutput {
    let rest = mesh_functions::get_world_from_local(in.instance_index) * vec4(in.position, 1.0);
    let gust = 0.6 + sin(2.0 * globals.time - dot(rest.xz, vec2(0.9, 0.5)));
    var out: VertexOutput;
    out.world_position = rest + vec4(wind.xyz * gust * in.position.y * in.position.y, 0.0);
    out.position = position_world_to_clip(out.world_position.xyz);
    out.instance_index = in.instance_index;
#ifdef VERTEX_COLORS
    out.color = in.color;
#endif
#ifndef PREPASS_PIPELINE
    out.world_normal = vec3(0.0, 1.0, 0.0);
#else ifdef NORMAL_PREPASS_OR_DEFERRED_PREPASS
    out.world_normal = vec3(0.0, 1.0, 0.0);
#endif
    return out;
}
