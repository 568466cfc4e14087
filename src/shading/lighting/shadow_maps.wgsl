// The shadow term of one light: 0 in its shadow, 1 outside. The filters are Bevy's.
//
// Bevy's own lookups hold each filter twice, for soft shadows, and the sun's twice again, for
// blending cascades. These hold it once, which matters wherever a branch not taken still costs.
#define_import_path bevy_stylize::internal::shadow_maps

#import bevy_pbr::{
    mesh_view_bindings as scene,
    mesh_view_types::POINT_LIGHT_FLAGS_SPOT_LIGHT_Y_NEGATIVE,
    shadow_sampling as filters,
    shadows,
}
#import bevy_render::maths::orthonormalize
#import bevy_stylize::{color::max_channel, surface::Surface}

fn sun_shadow(id: u32, surface: Surface) -> f32 {
    let sun = &scene::lights.directional_lights[id];
    var cascade = shadows::get_cascade_index(id, surface.view_z);
    if cascade >= (*sun).num_cascades {
        return 1.0;
    }

    // Towards its far end, a cascade hands over to the next.
    let far = (*sun).cascades[cascade].far_bound;
    let overlap = max(far * (*sun).cascades_overlap_proportion, 1e-6);
    let is_last = cascade + 1u == (*sun).num_cascades;
    var share = select(saturate((far + surface.view_z) / overlap), 1.0, is_last);
    var remaining = 1.0;
    var s = 0.0;
    loop {
        s += share * cascade_shadow(id, cascade, surface);
        remaining -= share;
        share = remaining;
        cascade += 1u;
        if remaining <= 0.0 {
            break;
        }
    }
    return s;
}

fn cascade_shadow(id: u32, cascade: u32, surface: Surface) -> f32 {
    let P = surface.pbr.world_position;
    let N = surface.pbr.world_normal;
    let pixel = surface.pbr.frag_coord.xy;
#ifdef PCSS_SAMPLERS_AVAILABLE
    return shadows::sample_directional_cascade(id, cascade, P, N, pixel);
#else
    let sun = &scene::lights.directional_lights[id];
    let texel = (*sun).cascades[cascade].texel_size;
    let bias = N * (*sun).shadow_normal_bias * texel + (*sun).direction_to_light * (*sun).shadow_depth_bias;
    // w is 0 outside the map.
    let in_map = shadows::world_to_directional_light_local(id, cascade, P + vec4(bias, 0.0));
    let layer = i32((*sun).depth_texture_base_index + cascade);
    return mix(1.0, filters::sample_shadow_map(in_map.xy, in_map.z, layer, pixel, texel), in_map.w);
#endif
}

fn point_shadow(id: u32, surface: Surface) -> f32 {
    let pixel = surface.pbr.frag_coord.xy;
#ifdef PCSS_SAMPLERS_AVAILABLE
    return shadows::fetch_point_shadow(id, surface.pbr.world_position, surface.pbr.world_normal, pixel);
#else
    let lamp = &scene::clustered_lights.data[id];
    let from_lamp = surface.pbr.world_position.xyz - (*lamp).position_radius.xyz;
    // A cube map's faces measure depth along their own axes.
    let reach = max_channel(abs(from_lamp));
    let ray = biased(id, surface, from_lamp, reach);
    let projection = (*lamp).light_custom_data;
    let clip = projection.zw - projection.xy * max_channel(abs(ray));
    return filter_cube(id, vec3(ray.xy, -ray.z), reach, clip.x / clip.y, pixel);
#endif
}

// Bevy's filter for cube maps. Its default is a loop here, so that skipping it skips the taps.
fn filter_cube(id: u32, ray: vec3<f32>, reach: f32, depth: f32, pixel: vec2<f32>) -> f32 {
#ifdef SHADOW_FILTER_METHOD_GAUSSIAN
    let across = orthonormalize(normalize(ray)) * filters::POINT_SHADOW_SCALE * reach;
    var s = 0.0;
    var total = 0.0;
    // The weights add up to 1 after eight taps. A plain count would have the loop unrolled.
    for (var i = 0u; total < 0.99; i++) {
        let weight = filters::D3D_SAMPLE_POINT_COEFFS[i];
        let offset = filters::D3D_SAMPLE_POINT_POSITIONS[i];
        s += filters::sample_shadow_cubemap_at_offset(offset, weight, across[0], across[1], ray, depth, id);
        total += weight;
    }
    return s;
#else
    return filters::sample_shadow_cubemap(ray, reach, depth, id, pixel);
#endif
}

fn spot_shadow(id: u32, surface: Surface) -> f32 {
    let lamp = &scene::clustered_lights.data[id];
    let near = (*lamp).shadow_map_near_z;
    let pixel = surface.pbr.frag_coord.xy;
#ifdef PCSS_SAMPLERS_AVAILABLE
    return shadows::fetch_spot_shadow(id, surface.pbr.world_position, surface.pbr.world_normal, near, pixel);
#else
    let axis = spot_axis((*lamp).light_custom_data.xy, (*lamp).flags);
    let from_lamp = surface.pbr.world_position.xyz - (*lamp).position_radius.xyz;
    let seen = biased(id, surface, from_lamp, dot(axis, from_lamp)) * orthonormalize(-axis);
    let uv = 0.5 + vec2(-0.5, 0.5) * seen.xy / (seen.z * (*lamp).spot_light_tan_angle);
    let layer = i32(id) + scene::lights.spot_light_shadowmap_offset;
    return filters::sample_shadow_map(uv, near / -seen.z, layer, pixel, filters::SPOT_SHADOW_TEXEL_SIZE);
#endif
}

// Moves the end of a ray off the surface and towards the lamp, or the surface would shadow itself.
fn biased(id: u32, surface: Surface, from_lamp: vec3<f32>, depth: f32) -> vec3<f32> {
    let lamp = &scene::clustered_lights.data[id];
    return from_lamp + surface.pbr.world_normal * (*lamp).shadow_normal_bias * depth
        - normalize(from_lamp) * (*lamp).shadow_depth_bias;
}

// Bevy stores a spot's axis as x and z, with the sign of y in its flags.
fn spot_axis(xz: vec2<f32>, flags: u32) -> vec3<f32> {
    let y = sqrt(saturate(1.0 - dot(xz, xz)));
    let points_down = (flags & POINT_LIGHT_FLAGS_SPOT_LIGHT_Y_NEGATIVE) != 0u;
    return vec3(xz.x, select(y, -y, points_down), xz.y);
}
