// Scales a lighting model's colours to the scene's light levels. Under a sun, the model's colours
// appear as authored. Every other light source adds about as much as it would under Bevy's PBR shading.
#define_import_path bevy_stylize::balance

#import bevy_pbr::mesh_view_bindings::view
#import bevy_stylize::{
    color::{luminance, max_channel},
    indirect::even_light,
    internal::display::within_gamut,
    lights::Lights,
    surface::{Surface, cluster_of},
}

// The brightness of Bevy's default ambient light.
const USUAL_AMBIENT: f32 = 80.0;
// The fraction of the ambient light that Bevy's PBR shading reflects.
const AMBIENT_REFLECTED: f32 = 0.47;

struct Balance {
    // Multipliers for the model's lit colour and its shade colour.
    sun: f32,
    shade: f32,
    // Ambient light: `lift` brightens the shade colour, and `night` replaces the shade colour as that fades out.
    lift: vec3<f32>,
    night: vec3<f32>,
}

// From 1 outdoors to 0 in a cave, judged by the ambient light `A`, which games lower indoors.
fn openness(A: vec3<f32>) -> f32 {
    let share = saturate(max_channel(A) / (USUAL_AMBIENT * view.exposure));
    return share * share;
}

// Whether the ambient light is low or a lamp is in range. Every model then needs shadows, so that walls block light.
fn is_indoors(surface: Surface, probe: vec3<f32>) -> bool {
    let cluster = cluster_of(surface);
    return openness(even_light() + probe) < 0.99 || cluster.first_point_light_index_offset < cluster.first_reflection_probe_index_offset;
}

// Call after the light loop. `probe` is the `probe_light` value that the model uses.
fn balance_of(lights: Lights, probe: vec3<f32>, shade_floor: f32) -> Balance {
    let suns = saturate(lights.suns);
    let A = even_light() + probe;
    // A sun that casts no shadows also reaches indoors, so `openness` does not scale it.
    let shade = max(max(suns.y * openness(A), suns.z), shade_floor);
    // Compress strong ambient light, so that it lowers the contrast without erasing the shadows.
    let excess = max(max_channel(A) - 0.25, 0.0);
    let lift = A * ((0.25 + excess / (1.0 + 3.0 * excess)) / (0.25 + excess));
    return Balance(max(suns.x, shade_floor), shade, shade * lift, night_light(shade, probe));
}

fn night_light(shade: f32, probe: vec3<f32>) -> vec3<f32> {
    return (1.0 - shade) * (AMBIENT_REFLECTED * even_light() + probe);
}

// Adds reflected lamp light and night ambient light to a colour. That light is tonemapped with Reinhard's curve
// (2002), scaled to match Bevy's default tonemapper, and screen-blended so that it fills the headroom below white.
fn with_lamps(color: vec3<f32>, reflected: vec3<f32>) -> vec3<f32> {
    return saturate(color) + within_gamut(reflected * (1.2 / (1.0 + luminance(reflected)))) * saturate(1.0 - color);
}
