// UV helpers for sampling a character's texture maps.
#define_import_path bevy_stylize::maps

#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{light::safe_normalize, model::material_of}

// Both sets of UVs.
fn uvs_of(in: VertexOutput) -> vec4<f32> {
    var both = vec4(0.0);
#ifdef VERTEX_UVS_A
    both = in.uv.xyxy;
#endif
#ifdef VERTEX_UVS_B
    both = vec4(both.xy, in.uv_b);
#endif
    return both;
}

// The UV of the base colour texture, with the material's `uv_transform` applied.
fn base_uv(instance: u32, uvs: vec4<f32>) -> vec2<f32> {
#ifdef STANDARD_MATERIAL_BASE_COLOR_UV_B
    return (material_of(instance).uv_transform * vec3(uvs.zw, 1.0)).xy;
#else
    return (material_of(instance).uv_transform * vec3(uvs.xy, 1.0)).xy;
#endif
}

// The matcap UV for the normal `N`. The matcap stays upright when the camera rolls.
fn matcap_uv(N: vec3<f32>, V: vec3<f32>) -> vec2<f32> {
    let X = safe_normalize(vec3(V.z + 1e-7, 0.0, -V.x));
    return 0.5 + 0.495 * vec2(dot(X, N), -dot(cross(V, X), N));
}
