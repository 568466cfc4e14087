// The Phong sum, which Gouraud, Phong and Blinn-Phong share:
//
//     B · (ka·D + A + Σ E·s·(kd·d + ks·highlight))
//
// From Bui Tuong Phong, "Illumination for Computer Generated Pictures" (1975).
#define_import_path bevy_stylize::reflectance

#import bevy_stylize::{indirect::ambient, model::parameter, surface::Surface}

struct Reflectance {
    ka: vec3<f32>,
    shininess: f32,
    kd: vec3<f32>,
    light_limit: f32,
    ks: vec3<f32>,
    highlight_tint: f32,
    follows_daylight: f32,
}

fn read_reflectance(instance: u32) -> Reflectance {
    let ka = parameter(instance, 0u);
    let kd = parameter(instance, 1u);
    let ks = parameter(instance, 2u);
    return Reflectance(ka.rgb, ka.w, kd.rgb, kd.w, ks.rgb, ks.w, parameter(instance, 3u).x);
}

// `diffuse` is Σ E·s·d and `highlight` is Σ E·s·highlight.
fn reflected(reflectance: Reflectance, surface: Surface, diffuse: vec3<f32>, highlight: vec3<f32>, D: f32) -> vec3<f32> {
    let tint = mix(vec3(1.0), surface.base_color, reflectance.highlight_tint);
    let ka = reflectance.ka * mix(1.0, D, reflectance.follows_daylight);
    return surface.base_color * (ka + ambient(surface) + reflectance.kd * diffuse)
        + tint * reflectance.ks * highlight;
}
