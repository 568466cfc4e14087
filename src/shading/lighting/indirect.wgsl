// A: the light that comes from no lamp in particular.
#define_import_path bevy_stylize::indirect

#import bevy_pbr::mesh_view_bindings as scene
#import bevy_stylize::surface::{Surface, cluster_of}

#ifdef ENVIRONMENT_MAP
#import bevy_pbr::{environment_map, lighting::LayerLightingInput}
#endif
#ifdef IRRADIANCE_VOLUME
#import bevy_pbr::irradiance_volume
#endif

// A on a surface facing `N`, before occlusion. As in Bevy,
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
    return ambient_from(surface, surface.normal) * surface.pbr.diffuse_occlusion;
}
