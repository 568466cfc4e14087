// Reads a model's optional textures from the slots that `maps.rs` chose. A slot is a constant, so
// the compiler keeps one case.
#define_import_path bevy_stylize::internal::maps

#import bevy_pbr::{forward_io::VertexOutput, mesh_view_bindings::view, pbr_bindings as standard}
#import bevy_stylize::{color::encode, light::safe_normalize}

#ifdef MORE_MAPS_0
@group(#{MATERIAL_BIND_GROUP}) @binding(610) var texture_a: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(611) var sampler_a: sampler;
#endif
#ifdef MORE_MAPS_1
@group(#{MATERIAL_BIND_GROUP}) @binding(612) var texture_b: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(613) var sampler_b: sampler;
#endif
#ifdef MORE_MAPS_2
@group(#{MATERIAL_BIND_GROUP}) @binding(614) var texture_c: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(615) var sampler_c: sampler;
#endif
#ifdef MORE_MAPS_3
@group(#{MATERIAL_BIND_GROUP}) @binding(616) var texture_d: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(617) var sampler_d: sampler;
#endif

const EMISSIVE_SLOT: u32 = 1u;
const NORMAL_SLOT: u32 = 4u;

fn sample_slot(slot: u32, uv: vec2<f32>, dx: vec2<f32>, dy: vec2<f32>) -> vec3<f32> {
    var texel: vec4<f32>;
    switch slot % 16u {
        case 0u: { texel = textureSampleGrad(standard::base_color_texture, standard::base_color_sampler, uv, dx, dy); }
        case 1u: { texel = textureSampleGrad(standard::emissive_texture, standard::emissive_sampler, uv, dx, dy); }
        case 2u: { texel = textureSampleGrad(standard::metallic_roughness_texture, standard::metallic_roughness_sampler, uv, dx, dy); }
        case 3u: { texel = textureSampleGrad(standard::occlusion_texture, standard::occlusion_sampler, uv, dx, dy); }
        case 4u: { texel = textureSampleGrad(standard::normal_map_texture, standard::normal_map_sampler, uv, dx, dy); }
        case 5u: { texel = textureSampleGrad(standard::depth_map_texture, standard::depth_map_sampler, uv, dx, dy); }
#ifdef MORE_MAPS_0
        case 6u: { texel = textureSampleGrad(texture_a, sampler_a, uv, dx, dy); }
#endif
#ifdef MORE_MAPS_1
        case 7u: { texel = textureSampleGrad(texture_b, sampler_b, uv, dx, dy); }
#endif
#ifdef MORE_MAPS_2
        case 8u: { texel = textureSampleGrad(texture_c, sampler_c, uv, dx, dy); }
#endif
#ifdef MORE_MAPS_3
        case 9u: { texel = textureSampleGrad(texture_d, sampler_d, uv, dx, dy); }
#endif
        default: {}
    }
    return texel.rgb;
}

// A linear colour.
fn read_color(slot: u32, uv: vec2<f32>) -> vec3<f32> {
    let sharpness = exp2(view.mip_bias);
    return sample_slot(slot, uv, dpdx(uv) * sharpness, dpdy(uv) * sharpness);
}

// Numbers as the artist painted them. Bevy loads an image as sRGB unless it is told otherwise.
fn as_painted(slot: u32, texel: vec3<f32>) -> vec3<f32> {
    return select(texel, encode(texel), slot >= 16u);
}

fn read_numbers(slot: u32, uv: vec2<f32>) -> vec3<f32> {
    return as_painted(slot, read_color(slot, uv));
}

fn read_numbers_at_vertex(slot: u32, uv: vec2<f32>) -> vec3<f32> {
    return as_painted(slot, sample_slot(slot, uv, vec2(0.0), vec2(0.0)));
}

// A picture of a lit ball, found by the normal. It stays upright as the camera rolls.
fn read_matcap(slot: u32, N: vec3<f32>, V: vec3<f32>) -> vec3<f32> {
    let X = safe_normalize(vec3(V.z + 1e-7, 0.0, -V.x));
    return read_color(slot, 0.5 + 0.495 * vec2(dot(X, N), -dot(cross(V, X), N)));
}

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

// Where the base colour's texture is read.
fn base_uv(uvs: vec4<f32>) -> vec2<f32> {
#ifdef STANDARD_MATERIAL_BASE_COLOR_UV_B
    return (standard::material.uv_transform * vec3(uvs.zw, 1.0)).xy;
#else
    return (standard::material.uv_transform * vec3(uvs.xy, 1.0)).xy;
#endif
}
