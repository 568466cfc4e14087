// Stylized reflections for metal, glossy surfaces and glass: hard bands of sky, horizon and ground in
// the metal's own colour, a specular glint, and a rim.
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

// The up axis of the fake environment. It is tilted, so that upright and flat surfaces reflect the horizon too.
const ZENITH: vec3<f32> = vec3(0.3, 0.94, 0.16);

// Each is 0 to 1.
struct Gloss {
    // How much of the surface is a mirror.
    metal: f32,
    // How much of the reflection is sky and ground. The rest is the horizon.
    sky: f32,
    ground: f32,
    glint: f32,
    // The rim of glass.
    rim: f32,
}

// 1 where `x` is above 0, with an edge of this width.
fn above(x: f32, width: f32) -> f32 {
    return saturate(x / max(width, 1e-5) + 0.5);
}

// `towards` is the direction to the light, or zero if there is none. `softness` blurs the bands.
fn gloss_of(surface: Surface, towards: vec3<f32>, softness: f32) -> Gloss {
    let material = surface.pbr.material;
    let roughness = material.perceptual_roughness;
    let N = surface.normal;
    let V = surface.view_direction;
    let turn = (length(fwidth(N)) + length(fwidth(V))) * smoothing();
    let radius = radius_of(surface);
    var gloss: Gloss;
    // glTF's defaults are fully metallic and fully rough, and exporters often leave them, so rough metal is matte.
    gloss.metal = material.metallic * (1.0 - smoothstep(0.65, 0.95, roughness));
    let polish = 1.0 - smoothstep(0.2, 0.45, roughness - 0.3 * material.metallic);
    if gloss.metal + polish + material.specular_transmission > 0.0 {
        let blur = softness + 0.8 * max(roughness - 0.4, 0.0);
        // The horizon tilts with the view, so that it crosses an object from any viewpoint.
        let height = dot(reflect(-V, N), safe_normalize(ZENITH - V * (0.8 * dot(ZENITH, V))));
        let edge = 1.5 * turn + blur;
        gloss.sky = above(height - 0.02, edge) * (1.0 - 0.4 * above(height - 0.8, edge));
        gloss.ground = above(-0.5 - height, edge);

        // Bias the light towards the viewer, or a backlit object would have no glint.
        let L = safe_normalize(safe_normalize(towards) + 0.1 * ABOVE + 0.5 * V);
        // Shrink the glint on flat surfaces, where it would cover half the screen.
        let size = mix(0.15 + 0.15 * roughness, 0.012, smoothstep(0.5, 3.0, radius));
        gloss.glint = polish * above(size - distance(N, safe_normalize(L + V)), 0.7 * turn + 0.3 * softness * size);
        gloss.rim = material.specular_transmission * above(0.45 - dot(N, V), 0.7 * turn + 0.5 * blur);
        glass_marks = max(gloss.glint, 0.7 * gloss.rim);
    }
    return gloss;
}

// Composites the reflections over a lighting model's colour.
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
