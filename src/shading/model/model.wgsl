// Shader access to a model's `ModelInputs`. `instance` is the mesh's `instance_index`, and `map` is the
// value of the map's shader def, as in `#{RAMP}u`.
#define_import_path bevy_stylize::model

#import bevy_pbr::{mesh_bindings::mesh, mesh_view_bindings::view, pbr_bindings as standard, pbr_types::StandardMaterial}
#import bevy_stylize::color::encode

// A flag added to a map's index if its texture format is sRGB.
const SRGB: u32 = 256u;

// Access modes. The map index and the mode are both constants, so the compiler folds each switch to one case.
const SAMPLE: u32 = 0u;
const LEVEL: u32 = 1u;
const LOAD: u32 = 2u;
const SIZE: u32 = 3u;

#ifdef BINDLESS
#import bevy_render::bindless::{bindless_samplers_filtering as samplers, bindless_textures_2d as textures}

@group(#{MATERIAL_BIND_GROUP}) @binding(600) var<storage> parameters: array<vec4<f32>>;
// The bindless index table. For each material: the index of its parameters, then of each map's texture and sampler.
@group(#{MATERIAL_BIND_GROUP}) @binding(601) var<storage> indices: array<u32>;

fn slot_of(instance: u32) -> u32 {
    return mesh[instance].material_and_lightmap_bind_group_slot & 0xffffu;
}

fn index_of(instance: u32, entry: u32) -> u32 {
    return indices[slot_of(instance) * (1u + 2u * #{ADDED_MAPS}u) + entry];
}

fn parameter(instance: u32, index: u32) -> vec4<f32> {
    return parameters[index_of(instance, 0u) * #{PARAMETERS}u + index];
}

fn material_of(instance: u32) -> StandardMaterial {
    return standard::material_array[standard::material_indices[slot_of(instance)].material];
}

fn access(instance: u32, map: u32, way: u32, uv: vec2<f32>, slopes: vec4<f32>, texel: vec2<i32>) -> vec4<f32> {
    let image = index_of(instance, 1u + 2u * (map % SRGB));
    let filters = index_of(instance, 2u + 2u * (map % SRGB));
    var found: vec4<f32>;
    switch way {
        case SAMPLE: { found = textureSampleGrad(textures[image], samplers[filters], uv, slopes.xy, slopes.zw); }
        case LEVEL: { found = textureSampleLevel(textures[image], samplers[filters], uv, slopes.x); }
        case LOAD: { found = textureLoad(textures[image], texel, 0); }
        default: { found = vec2<f32>(textureDimensions(textures[image])).xyxy; }
    }
    return found;
}
#else
@group(#{MATERIAL_BIND_GROUP}) @binding(600) var<uniform> parameters: array<vec4<f32>, #{PARAMETERS}>;
// See `texture_slots.rs`.
@group(#{MATERIAL_BIND_GROUP}) @binding(610) var texture_a: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(611) var sampler_a: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(612) var texture_b: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(613) var sampler_b: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(614) var texture_c: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(615) var sampler_c: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(616) var texture_d: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(617) var sampler_d: sampler;

fn parameter(instance: u32, index: u32) -> vec4<f32> {
    return parameters[index];
}

fn material_of(instance: u32) -> StandardMaterial {
    return standard::material;
}

fn access_slot(image: texture_2d<f32>, filters: sampler, way: u32, uv: vec2<f32>, slopes: vec4<f32>, texel: vec2<i32>) -> vec4<f32> {
    var found: vec4<f32>;
    switch way {
        case SAMPLE: { found = textureSampleGrad(image, filters, uv, slopes.xy, slopes.zw); }
        case LEVEL: { found = textureSampleLevel(image, filters, uv, slopes.x); }
        case LOAD: { found = textureLoad(image, texel, 0); }
        default: { found = vec2<f32>(textureDimensions(image)).xyxy; }
    }
    return found;
}

fn access(instance: u32, map: u32, way: u32, uv: vec2<f32>, slopes: vec4<f32>, texel: vec2<i32>) -> vec4<f32> {
    var found: vec4<f32>;
    switch map % SRGB {
        case 0u: { found = access_slot(standard::base_color_texture, standard::base_color_sampler, way, uv, slopes, texel); }
        case 1u: { found = access_slot(standard::emissive_texture, standard::emissive_sampler, way, uv, slopes, texel); }
        case 2u: { found = access_slot(standard::metallic_roughness_texture, standard::metallic_roughness_sampler, way, uv, slopes, texel); }
        case 3u: { found = access_slot(standard::occlusion_texture, standard::occlusion_sampler, way, uv, slopes, texel); }
        case 4u: { found = access_slot(standard::normal_map_texture, standard::normal_map_sampler, way, uv, slopes, texel); }
        case 5u: { found = access_slot(standard::depth_map_texture, standard::depth_map_sampler, way, uv, slopes, texel); }
#if ADDED_MAPS > 0
        case 6u: { found = access_slot(texture_a, sampler_a, way, uv, slopes, texel); }
#endif
#if ADDED_MAPS > 1
        case 7u: { found = access_slot(texture_b, sampler_b, way, uv, slopes, texel); }
#endif
#if ADDED_MAPS > 2
        case 8u: { found = access_slot(texture_c, sampler_c, way, uv, slopes, texel); }
#endif
#if ADDED_MAPS > 3
        case 9u: { found = access_slot(texture_d, sampler_d, way, uv, slopes, texel); }
#endif
        default: {}
    }
    return found;
}
#endif

// Samples the linear colour at `uv`, with the view's mip bias. For fragment shaders only.
fn sample_map(instance: u32, map: u32, uv: vec2<f32>) -> vec4<f32> {
    let sharpness = exp2(view.mip_bias);
    return sample_map_grad(instance, map, uv, dpdx(uv) * sharpness, dpdy(uv) * sharpness);
}

fn sample_map_grad(instance: u32, map: u32, uv: vec2<f32>, dx: vec2<f32>, dy: vec2<f32>) -> vec4<f32> {
    return access(instance, map, SAMPLE, uv, vec4(dx, dy), vec2(0));
}

fn sample_map_level(instance: u32, map: u32, uv: vec2<f32>, level: f32) -> vec4<f32> {
    return access(instance, map, LEVEL, uv, vec4(level), vec2(0));
}

fn load_map(instance: u32, map: u32, texel: vec2<i32>) -> vec4<f32> {
    return access(instance, map, LOAD, vec2(0.0), vec4(0.0), texel);
}

fn map_size(instance: u32, map: u32) -> vec2<f32> {
    return access(instance, map, SIZE, vec2(0.0), vec4(0.0), vec2(0)).xy;
}

// A texel's stored values, with any sRGB decoding undone. Bevy loads images as sRGB by default, even data maps.
fn as_painted(map: u32, texel: vec4<f32>) -> vec3<f32> {
    return select(texel.rgb, encode(texel.rgb), map >= SRGB);
}

// Reads one `vec4` from a data texture written by `Tables`. Each float is stored as one RGBA8 texel.
fn read_table(instance: u32, map: u32, index: u32) -> vec4<f32> {
    let first = vec2(i32(index % 64u * 4u), i32(index / 64u));
    let bytes = transpose(mat4x4(
        load_map(instance, map, first),
        load_map(instance, map, first + vec2(1, 0)),
        load_map(instance, map, first + vec2(2, 0)),
        load_map(instance, map, first + vec2(3, 0)),
    )) * 255.0;
    let low = vec4<u32>(round(bytes[0]) + 256.0 * round(bytes[1]));
    let high = vec4<u32>(round(bytes[2]) + 256.0 * round(bytes[3]));
    return bitcast<vec4<f32>>(low | (high << vec4(16u)));
}
