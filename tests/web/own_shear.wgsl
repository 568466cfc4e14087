#import bevy_pbr::{mesh_functions, view_transformations::position_world_to_clip}
#ifdef PREPASS_PIPELINE
#import bevy_pbr::prepass_io::{Vertex, VertexOutput}
#else
#import bevy_pbr::forward_io::{Vertex, VertexOutput}
#endif

@group(#{MATERIAL_BIND_GROUP}) @binding(100) var<uniform> slope: vec4<f32>;

fn sheared(normal: vec3<f32>) -> vec3<f32> {
    return normalize(normal - vec3(0.0, slope.x * normal.x, 0.0));
}

@vertex
fn vertex(in: Vertex) -> VertexOutput {
    let moved = in.position + vec3(slope.x * in.position.y, 0.0, 0.0);
    var out: VertexOutput;
    out.world_position = mesh_functions::get_world_from_local(in.instance_index) * vec4(moved, 1.0);
    out.position = position_world_to_clip(out.world_position.xyz);
    out.instance_index = in.instance_index;
#ifdef UNCLIPPED_DEPTH_ORTHO_EMULATION
    out.unclipped_depth = out.position.z;
    out.position.z = min(out.position.z, 1.0);
#endif
#ifndef PREPASS_PIPELINE
    out.world_normal = sheared(in.normal);
#else ifdef NORMAL_PREPASS_OR_DEFERRED_PREPASS
    out.world_normal = sheared(in.normal);
#endif
    return out;
}
