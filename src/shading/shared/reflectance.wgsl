// The Phong reflection model, which Gouraud, Phong and Blinn-Phong share. `docs/light.md` defines the symbols:
//
//     B · (ka + A + Σ E·s·(kd·d + ks·highlight))
//
// From Bui Tuong Phong, "Illumination for Computer Generated Pictures" (1975).
#define_import_path bevy_stylize::reflectance

#import bevy_stylize::{
    balance::{balance_of, with_lamps},
    gloss::with_gloss,
    indirect::probe_light,
    light::{Light, blinn_highlight, phong_highlight},
    lights::{Lights, has_next, lights_at, next_light},
    model::parameter,
    surface::Surface,
}

// With the default kd, a lamp is then as bright as under Bevy's shading.
const LAMP_GAIN: f32 = 1.5;

struct Reflectance {
    ka: vec3<f32>,
    shininess: f32,
    kd: vec3<f32>,
    light_limit: f32,
    ks: vec3<f32>,
    highlight_tint: f32,
    shade_floor: f32,
}

fn read_reflectance(instance: u32) -> Reflectance {
    let ka = parameter(instance, 0u);
    let kd = parameter(instance, 1u);
    let ks = parameter(instance, 2u);
    return Reflectance(ka.rgb, ka.w, kd.rgb, kd.w, ks.rgb, ks.w, parameter(instance, 3u).x);
}

// Σ E·s·d and Σ E·s·highlight, of the suns and of the lamps.
struct Sum {
    sun: vec3<f32>,
    sun_highlight: vec3<f32>,
    lamps: vec3<f32>,
    lamp_highlight: vec3<f32>,
}

fn add_light(sum: Sum, light: Light, N: vec3<f32>, V: vec3<f32>, shininess: f32, is_blinn: bool) -> Sum {
    let d = light.shadow * max(dot(N, light.direction), 0.0);
    let h = light.shadow * select(phong_highlight(N, light.direction, V, shininess), blinn_highlight(N, light.direction, V, shininess), is_blinn);
    return Sum(sum.sun + light.sun * d, sum.sun_highlight + light.sun * h, sum.lamps + light.lamp * d, sum.lamp_highlight + light.lamp * h);
}

fn reflected(reflectance: Reflectance, surface: Surface, sum: Sum, lights: Lights) -> vec3<f32> {
    let B = surface.base_color;
    let ks = reflectance.ks * mix(vec3(1.0), B, reflectance.highlight_tint);
    let balance = balance_of(lights, probe_light(surface, surface.normal), reflectance.shade_floor);
    let open = surface.pbr.diffuse_occlusion;
    let day = B * (reflectance.ka * balance.shade + balance.lift * open + reflectance.kd * sum.sun) + ks * sum.sun_highlight;
    let lamps = LAMP_GAIN * (B * reflectance.kd * sum.lamps + ks * sum.lamp_highlight);
    return with_gloss(with_lamps(day, lamps + B * balance.night * open), surface, lights, balance, 0.35);
}

fn reflected_per_pixel(instance: u32, surface: Surface, is_blinn: bool) -> vec3<f32> {
    let reflectance = read_reflectance(instance);
    var sum: Sum;
    var lights = lights_at(surface, reflectance.light_limit);
    while has_next(lights) {
        sum = add_light(sum, next_light(&lights, surface), surface.normal, surface.view_direction, reflectance.shininess, is_blinn);
    }
    return reflected(reflectance, surface, sum, lights);
}
