// The light loop that every model shares. It visits the directional, point and spot lights
// that reach a fragment:
//
//     var lights = lights_at(surface, light_limit);
//     while has_next(lights) {
//         let light = next_light(&lights, surface);
//     }
#define_import_path bevy_stylize::lights

#import bevy_pbr::{
    clustered_forward,
    mesh_types::MESH_FLAGS_SHADOW_RECEIVER_BIT,
    mesh_view_bindings as scene,
    mesh_view_types,
    shadows,
}
#import bevy_stylize::{
    light::{Light, cone_falloff, distance_falloff, exposed},
    surface::Surface,
}

#ifdef ENVIRONMENT_MAP
#import bevy_pbr::{environment_map, lighting::LayerLightingInput}
#endif
#ifdef IRRADIANCE_VOLUME
#import bevy_pbr::irradiance_volume
#endif

struct Lights {
    next_sun: u32,
    // Positions in the cluster's list, which holds its point lights and then its spot lights.
    next_lamp: u32,
    first_spot: u32,
    end: u32,
    limit: f32,
    // Clear this to ignore cast shadows.
    receives_shadows: bool,
}

fn lights_at(surface: Surface, limit: f32) -> Lights {
    let cluster = cluster_of(surface);
    return Lights(
        0u,
        cluster.first_point_light_index_offset,
        cluster.first_spot_light_index_offset,
        cluster.first_reflection_probe_index_offset,
        limit,
        (surface.pbr.flags & MESH_FLAGS_SHADOW_RECEIVER_BIT) != 0u,
    );
}

fn has_next(lights: Lights) -> bool {
    return lights.next_sun < scene::lights.n_directional_lights || lights.next_lamp < lights.end;
}

fn next_light(lights: ptr<function, Lights>, surface: Surface) -> Light {
    let state = *lights;
    if state.next_sun < scene::lights.n_directional_lights {
        (*lights).next_sun += 1u;
        return sun(state, surface);
    }
    (*lights).next_lamp += 1u;
    return lamp(state, surface);
}

fn sun(lights: Lights, surface: Surface) -> Light {
    let source = &scene::lights.directional_lights[lights.next_sun];
    var light = Light(
        (*source).direction_to_light,
        exposed((*source).color.rgb, scene::view.exposure, lights.limit),
        1.0,
    );
    let casts = ((*source).flags & mesh_view_types::DIRECTIONAL_LIGHT_FLAGS_SHADOWS_ENABLED_BIT) != 0u;
    if casts && lights.receives_shadows {
        light.s = shadows::fetch_directional_shadow(
            lights.next_sun,
            surface.pbr.world_position,
            surface.pbr.world_normal,
            view_z(surface),
            surface.pbr.frag_coord.xy,
        );
    }
    return light;
}

// A point or spot light.
fn lamp(lights: Lights, surface: Surface) -> Light {
    let id = clustered_forward::get_clusterable_object_id(lights.next_lamp);
    let source = &scene::clustered_lights.data[id];
    let is_spot = lights.next_lamp >= lights.first_spot;

    let to_light = (*source).position_radius.xyz - surface.pbr.world_position.xyz;
    let distance_squared = max(dot(to_light, to_light), 1e-12);
    let L = to_light * inverseSqrt(distance_squared);
    let color = (*source).color_inverse_square_range;
    var falloff = distance_falloff(distance_squared, color.w);
    if is_spot {
        let cone = (*source).light_custom_data;
        falloff *= cone_falloff(dot(spot_axis(cone.xy, (*source).flags), -L), cone.z, cone.w);
    }

    var light = Light(L, exposed(color.rgb * falloff, scene::view.exposure, lights.limit), 1.0);
    let casts = ((*source).flags & mesh_view_types::POINT_LIGHT_FLAGS_SHADOWS_ENABLED_BIT) != 0u;
    if casts && lights.receives_shadows {
        let P = surface.pbr.world_position;
        let N = surface.pbr.world_normal;
        let pixel = surface.pbr.frag_coord.xy;
        if is_spot {
            light.s = shadows::fetch_spot_shadow(id, P, N, (*source).shadow_map_near_z, pixel);
        } else {
            light.s = shadows::fetch_point_shadow(id, P, N, pixel);
        }
    }
    return light;
}

// Bevy stores a spot's axis as x and z, with the sign of y in its flags.
fn spot_axis(xz: vec2<f32>, flags: u32) -> vec3<f32> {
    let y = sqrt(saturate(1.0 - dot(xz, xz)));
    let points_down = (flags & mesh_view_types::POINT_LIGHT_FLAGS_SPOT_LIGHT_Y_NEGATIVE) != 0u;
    return vec3(xz.x, select(y, -y, points_down), xz.y);
}

// A: the ambient and indirect light on a surface facing `N`, before occlusion. As in Bevy,
// a lightmap takes the place of an irradiance volume, and either that of the environment map.
fn ambient_from(surface: Surface, N: vec3<f32>) -> vec3<f32> {
    var light = scene::lights.ambient_color.rgb;
#ifdef LIGHTMAP
    light *= f32(scene::lights.ambient_light_affects_lightmapped_meshes != 0u);
    light += surface.pbr.lightmap_light;
#else ifdef IRRADIANCE_VOLUME
    var cluster = cluster_of(surface);
    light += irradiance_volume::irradiance_volume_light(surface.pbr.world_position.xyz, N, &cluster);
#else ifdef ENVIRONMENT_MAP
    var cluster = cluster_of(surface);
    let matte = LayerLightingInput(N, N, 1.0, 1.0, 1.0);
    light += environment_map::compute_radiances(matte, &cluster, surface.pbr.world_position.xyz, false).irradiance;
#endif
    return light * scene::view.exposure;
}

// A, darkened by the occlusion map and by screen-space ambient occlusion.
fn ambient(surface: Surface) -> vec3<f32> {
    return ambient_from(surface, surface.N) * surface.pbr.diffuse_occlusion;
}

fn cluster_of(surface: Surface) -> clustered_forward::ClusterableObjectIndexRanges {
    let index = clustered_forward::view_fragment_cluster_index(
        surface.pbr.frag_coord.xy,
        view_z(surface),
        surface.pbr.is_orthographic,
    );
    return clustered_forward::unpack_clusterable_object_index_ranges(index);
}

fn view_z(surface: Surface) -> f32 {
    return (scene::view.view_from_world * surface.pbr.world_position).z;
}
