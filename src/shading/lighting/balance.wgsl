// How bright a model's colours are. Bevy decides how much light arrives, and the model only its
// shape. A sun shows the colours that were chosen; all else adds about what it would under Bevy's shading.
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
// The share of its ambient light that Bevy's shading reflects.
const AMBIENT_REFLECTED: f32 = 0.47;

struct Balance {
    // The strength of the model's lit colour, and of its shade.
    sun: f32,
    shade: f32,
    // The ambient light that lifts that shade, and the ambient light in its place where it is gone.
    lift: vec3<f32>,
    night: vec3<f32>,
}

// A game makes a cave by lowering its ambient light.
fn openness(A: vec3<f32>) -> f32 {
    let share = saturate(max_channel(A) / (USUAL_AMBIENT * view.exposure));
    return share * share;
}

// Whether walls decide how bright it is here, so that no model can do without shadows.
fn is_indoors(surface: Surface, probe: vec3<f32>) -> bool {
    let cluster = cluster_of(surface);
    return openness(even_light() + probe) < 0.99 || cluster.first_point_light_index_offset < cluster.first_reflection_probe_index_offset;
}

// After the light loop. `probe` is the `probe_light` that the model goes by.
fn balance_of(lights: Lights, probe: vec3<f32>, shade_floor: f32) -> Balance {
    let suns = saturate(lights.suns);
    let A = even_light() + probe;
    // No roof keeps out a sun that casts no shadows.
    let shade = max(max(suns.y * openness(A), suns.z), shade_floor);
    // Strong ambient light flattens a picture, but must leave its shadows.
    let excess = max(max_channel(A) - 0.25, 0.0);
    let lift = A * ((0.25 + excess / (1.0 + 3.0 * excess)) / (0.25 + excess));
    return Balance(max(suns.x, shade_floor), shade, shade * lift, night_light(shade, probe));
}

fn night_light(shade: f32, probe: vec3<f32>) -> vec3<f32> {
    return (1.0 - shade) * (AMBIENT_REFLECTED * even_light() + probe);
}

// Adds what lamps and the night reflect to a colour. It goes through Reinhard's curve (2002), scaled
// to match Bevy's default tonemapper, and fills the room that is left below white.
fn with_lamps(color: vec3<f32>, reflected: vec3<f32>) -> vec3<f32> {
    return saturate(color) + within_gamut(reflected * (1.2 / (1.0 + luminance(reflected)))) * saturate(1.0 - color);
}
