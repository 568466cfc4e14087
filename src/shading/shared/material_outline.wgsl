// An inverted hull outline: a second draw of the material's back faces, extruded along their normals.
// Painted width follows Motomura, "GuiltyGearXrd's Art Style" (2015), and VRM's MToon.
#define_import_path bevy_stylize::material_outline

#import bevy_pbr::{
    forward_io::{Vertex, VertexOutput},
    mesh_view_bindings::view,
    view_transformations::position_world_to_clip,
}
#import bevy_stylize::{
    vertex::{Varyings, place},
    light::safe_normalize,
    model::parameter,
    surface::{Surface, finish, is_back, read_surface},
}

struct Outline {
    tint: vec3<f32>,
    follow_surface: f32,
    // x is in world units, and y in heights of the viewport.
    widths: vec4<f32>,
}

fn read_outline(instance: u32, first_parameter: u32) -> Outline {
    let line = parameter(instance, first_parameter);
    return Outline(line.rgb, line.w, parameter(instance, first_parameter + 1u));
}

// As `uvs_of`, for a vertex.
fn vertex_uvs(in: Vertex) -> vec4<f32> {
    var both = vec4(0.0);
#ifdef VERTEX_UVS_A
    both = in.uv.xyxy;
#endif
#ifdef VERTEX_UVS_B
    both = vec4(both.xy, in.uv_b);
#endif
    return both;
}

// Extrudes only the clip position. The world position stays on the surface, so the outline shares its lighting.
fn hull(in: Vertex, outline: Outline, painted: f32) -> Varyings {
    var out = place(in);
    let view_height = 2.0 * abs(out.position.w / view.clip_from_view[1][1]);
    var width = (outline.widths.x + outline.widths.y * view_height) * painted;
#ifdef WIDTH_FROM_VERTICES
#ifdef VERTEX_COLORS
    width *= in.color.a;
#endif
#endif
    out.position = position_world_to_clip(out.world_position.xyz + safe_normalize(out.world_normal) * width);
    // Push the hull back slightly, so that at zero width it does not z-fight with the back of a thin sheet.
    out.position.z *= 1.0 - 2e-6;
    return out;
}

// `read_surface`, for both the surface and the outline. The outline's back faces are lit as front faces.
fn read_outlined(in: VertexOutput, is_front: bool) -> Surface {
#ifdef OUTLINE
    return read_surface(in, !is_front);
#else
    return read_surface(in, is_front);
#endif
}

// `finish`, for both the surface and the outline.
fn finish_outlined(in: VertexOutput, is_front: bool, lit_surface: Surface, lit: vec3<f32>, outline: Outline) -> vec4<f32> {
#ifdef OUTLINE
#ifdef OUTLINE_DISCARDS
    if !is_back(in.instance_index, is_front) {
        discard;
    }
#endif
    var line = lit_surface;
    line.base_color = outline.tint * mix(vec3(1.0), line.base_color, outline.follow_surface);
    line.pbr.material.emissive *= vec4(outline.tint * outline.follow_surface, 1.0);
    return finish(line, outline.tint * mix(vec3(1.0), lit, outline.follow_surface));
#else
    return finish(lit_surface, lit);
#endif
}
