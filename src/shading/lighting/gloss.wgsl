// Metal, gloss and glass as an artist draws them: hard bands of sky, horizon and ground in the
// metal's own colour, a glint, and a rim.
#define_import_path bevy_stylize::gloss

#import bevy_stylize::{
    balance::Balance,
    color::max_channel,
    indirect::ABOVE,
    internal::display::within_gamut,
    light::safe_normalize,
    lights::Lights,
    surface::{Surface, glass_marks, radius_of, smoothing},
}

// Tilted, so that upright and flat things cross the horizon too.
const ZENITH: vec3<f32> = vec3(0.3, 0.94, 0.16);

// Each is 0 to 1.
struct Gloss {
    // How much of the surface is a mirror.
    metal: f32,
    // What that shows. The rest is the horizon.
    sky: f32,
    ground: f32,
    glint: f32,
    // Of glass.
    rim: f32,
}

// 1 where `x` is above 0, with an edge of this width.
fn above(x: f32, width: f32) -> f32 {
    return saturate(x / max(width, 1e-5) + 0.5);
}

// `towards` is where the light comes from, or zero. `softness` blurs the bands.
fn gloss_of(surface: Surface, towards: vec3<f32>, softness: f32) -> Gloss {
    let material = surface.pbr.material;
    let roughness = material.perceptual_roughness;
    let N = surface.normal;
    let V = surface.view_direction;
    let turn = (length(fwidth(N)) + length(fwidth(V))) * smoothing();
    let radius = radius_of(surface);
    var gloss: Gloss;
    // What an exporter leaves at glTF's defaults is wholly metal and wholly rough.
    gloss.metal = material.metallic * (1.0 - smoothstep(0.65, 0.95, roughness));
    let polish = 1.0 - smoothstep(0.2, 0.45, roughness - 0.3 * material.metallic);
    if gloss.metal + polish + material.specular_transmission > 0.0 {
        let blur = softness + 0.8 * max(roughness - 0.4, 0.0);
        // The horizon leans with the view, so that it crosses a thing from wherever that is seen.
        let height = dot(reflect(-V, N), safe_normalize(ZENITH - V * (0.8 * dot(ZENITH, V))));
        let edge = 1.5 * turn + blur;
        gloss.sky = above(height - 0.02, edge) * (1.0 - 0.4 * above(height - 0.8, edge));
        gloss.ground = above(-0.5 - height, edge);

        // A light behind the thing would leave it without a glint.
        let L = safe_normalize(safe_normalize(towards) + 0.1 * ABOVE + 0.5 * V);
        // A flat mirror would spread it over half the picture.
        let size = mix(0.15 + 0.15 * roughness, 0.012, smoothstep(0.5, 3.0, radius));
        gloss.glint = polish * above(size - distance(N, safe_normalize(L + V)), 0.7 * turn + 0.3 * softness * size);
        gloss.rim = material.specular_transmission * above(0.45 - dot(N, V), 0.7 * turn + 0.5 * blur);
        glass_marks = max(gloss.glint, 0.7 * gloss.rim);
    }
    return gloss;
}

// Lays it over a model's colour.
fn with_gloss(color: vec3<f32>, surface: Surface, lights: Lights, balance: Balance, softness: f32) -> vec3<f32> {
    let gloss = gloss_of(surface, lights.towards, softness);
    var out = color;
    if gloss.metal + gloss.glint + gloss.rim > 0.0 {
        // A mirror shows the brightest things near it, so it stands out in dim light.
        let arriving = lights.around + 0.3 * balance.shade + 2.0 * balance.night;
        let light = within_gamut(mix(arriving, vec3(max_channel(arriving)), 0.5) * (1.2 / (0.16 + max_channel(arriving))));
        let B = surface.base_color;
        let horizon = 0.14 * B * B / max(max_channel(B), 1e-4);
        let mirrored = mix(mix(horizon, 0.42 * B, gloss.ground), B + 0.02, gloss.sky);
        out = mix(out, mirrored * light, gloss.metal);
        out = mix(out, max(out, light * (0.5 + 0.5 * B)), gloss.rim);
        out = mix(out, max(out, sqrt(light)), gloss.glint);
    }
    return out;
}
