// Vertex snapping and affine texture mapping. Early consoles had no subpixel precision or perspective correction.

#import bevy_pbr::{forward_io::VertexOutput, mesh_view_bindings::view}
#import bevy_stylize::model::parameter

// In steps of the grid: how far a vertex may move in depth to stay on its plane.
const STEEPEST: f32 = 4.0;

fn modify_vertex(clip: vec4<f32>, N: vec3<f32>, instance: u32, first: u32) -> vec4<f32> {
    let lines = parameter(instance, first).x;
    let size = view.main_pass_viewport.zw;
    let cell = max(round(size.y / max(lines, 1.0)), 1.0);
    let pixel = (clip.xy / clip.w * vec2(0.5, -0.5) + 0.5) * size;
    let moved = (round(pixel / cell) * cell - pixel) / size * vec2(2.0, -2.0) * clip.w;

    // At its old depth, a poster would z-fight with its wall. So the vertex slides along its own tangent plane.
    let seen = (view.view_from_clip * clip).xyz;
    let aside = (view.view_from_clip * vec4(moved, 0.0, 0.0)).xyz;
    let ray = select(normalize(seen + aside), vec3(0.0, 0.0, -1.0), view.clip_from_view[3].w == 1.0);
    let normal = (view.view_from_world * vec4(N, 0.0)).xyz;
    let facing = dot(normal, ray);
    let deeper = -dot(normal, aside) * facing / max(facing * facing, 1.0 / (STEEPEST * STEEPEST));
    let snapped = view.clip_from_view * vec4(seen + aside + ray * deeper, 1.0);
    return select(clip, snapped, (lines > 0.5) & (clip.z < clip.w) & (clip.w > 0.0));
}

// Affine texture mapping. Games of the time subdivided large faces; other scenes do not, so the warp is limited.
fn modify_fragment(given: VertexOutput, instance: u32, first: u32) -> VertexOutput {
    var in = given;
#ifdef WEIGHTED_UV
#ifdef VERTEX_UVS_B
    let slide = in.uv_b * in.position.w - in.uv;
    let dx = dpdx(in.uv);
    let dy = dpdy(in.uv);
    let pixels = length(vec2(slide.x * dy.y - slide.y * dy.x, slide.y * dx.x - slide.x * dx.y)) / max(abs(dx.x * dy.y - dx.y * dy.x), 1e-20);
    let limit = parameter(instance, first).y * view.main_pass_viewport.w;
    in.uv += slide * (limit / max(length(vec2(pixels, limit)), 1e-9));
    in.uv_b = in.uv;
#endif
#endif
    return in;
}
