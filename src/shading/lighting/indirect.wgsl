// Indirect light, A in the formulas: ambient light plus a lightmap, irradiance volume or environment map.
#define_import_path bevy_stylize::indirect

#import bevy_pbr::mesh_view_bindings as scene
#import bevy_stylize::{color::luminance, surface::{Surface, cluster_of}}

#ifdef ENVIRONMENT_MAP
#import bevy_pbr::{environment_map, lighting::LayerLightingInput}
#endif
#ifdef IRRADIANCE_VOLUME
#import bevy_pbr::irradiance_volume
#endif

// The direction assumed for uniform light, which has none of its own.
const ABOVE: vec3<f32> = vec3(-0.36, 0.8, 0.48);

// The part of A that is Bevy's ambient light.
fn even_light() -> vec3<f32> {
    var light = scene::lights.ambient_color.rgb * scene::view.exposure;
#ifdef LIGHTMAP
    light *= f32(scene::lights.ambient_light_affects_lightmapped_meshes != 0u);
#endif
    return light;
}

// The rest of A, on a surface with normal `N`. As in Bevy, a lightmap takes priority over an irradiance
// volume, and both over the environment map.
fn probe_light(surface: Surface, N: vec3<f32>) -> vec3<f32> {
    var light = vec3(0.0);
#ifdef LIGHTMAP
    light = surface.pbr.lightmap_light;
#else ifdef IRRADIANCE_VOLUME
    var cluster = cluster_of(surface);
    light = irradiance_volume::irradiance_volume_light(surface.pbr.world_position.xyz, N, &cluster);
#else ifdef ENVIRONMENT_MAP
    var cluster = cluster_of(surface);
    let matte = LayerLightingInput(N, N, 1.0, 1.0, 1.0);
    light = environment_map::compute_radiances(matte, &cluster, surface.pbr.world_position.xyz, false).irradiance;
#endif
    return light * scene::view.exposure;
}

// A on a surface facing `N`, before occlusion.
fn ambient_from(surface: Surface, N: vec3<f32>) -> vec3<f32> {
    return even_light() + probe_light(surface, N);
}

// A, darkened by the occlusion map and by screen-space ambient occlusion.
fn ambient(surface: Surface) -> vec3<f32> {
    return ambient_from(surface, surface.normal) * surface.pbr.diffuse_occlusion;
}

// A linear fit of `probe_light`, `mean + swing · N·direction`, which gives a lit and a dark side without direct light.
struct Sky {
    mean: vec3<f32>,
    swing: vec3<f32>,
    direction: vec3<f32>,
}

fn sky_at(surface: Surface) -> Sky {
    // Four samples, at the corners of a tetrahedron.
    const S = 0.57735;
    let a = probe_light(surface, vec3(S, S, S));
    let b = probe_light(surface, vec3(S, -S, -S));
    let c = probe_light(surface, vec3(-S, S, -S));
    let d = probe_light(surface, vec3(-S, -S, S));
    let slopes = mat3x3(a + b - c - d, a - b + c - d, a - b - c + d) * (0.75 * S);
    let mean = 0.25 * (a + b + c + d);
    let brightest = vec3(luminance(slopes[0]), luminance(slopes[1]), luminance(slopes[2]));
    let direction = normalize(brightest + ABOVE * (0.1 * luminance(mean + even_light()) + 1e-9));
    return Sky(mean, slopes * direction, direction);
}
