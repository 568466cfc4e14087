// Cool-to-warm shading. From Gooch, Gooch, Shirley and Cohen, "A Non-Photorealistic
// Lighting Model for Automatic Technical Illustration" (1998).

#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{
    balance::{balance_of, is_indoors, with_lamps},
    color::{decode, encode, luminance, max_channel},
    gloss::with_gloss,
    indirect::sky_at,
    light::phong_highlight,
    lights::{has_next, lights_at, next_light},
    model::parameter,
    surface::{Surface, finish, read_surface},
}

struct Gooch {
    cool: vec3<f32>,
    cool_base: f32,
    warm: vec3<f32>,
    warm_base: f32,
    highlight: f32,
    shininess: f32,
    light_limit: f32,
    shade_floor: f32,
}

fn read_gooch(instance: u32) -> Gooch {
    let cool = parameter(instance, 0u);
    let warm = parameter(instance, 1u);
    let rest = parameter(instance, 2u);
    return Gooch(cool.rgb, cool.w, warm.rgb, warm.w, rest.x, rest.y, rest.z, rest.w);
}

// With less light than this the surface fades to cool. A plain weighted mean would stay warm
// up to the very end of a lamp's range, and then jump.
const DIMMEST: f32 = 0.01;

// The paper's constants are sRGB values, so the tones are mixed in sRGB.
fn tone_at(gooch: Gooch, base_color: vec3<f32>, t: f32) -> vec3<f32> {
    let B = encode(base_color);
    return mix(gooch.cool + gooch.cool_base * B, gooch.warm + gooch.warm_base * B, t);
}

// A measure of brightness. Luminance alone underrates blue, which would then be scaled up until it glares.
fn strength(color: vec3<f32>) -> f32 {
    return luminance(color) + 0.15 * max_channel(color) + 1e-9;
}

fn shade(in: VertexOutput, seen: Surface) -> vec3<f32> {
    var surface = seen;
    let gooch = read_gooch(in.instance_index);
    let sky = sky_at(surface);
#ifdef NO_SHADOWS
    surface.receives_shadows &= is_indoors(surface, sky.mean);
#endif
    // Each is Σ weight·(1 + N·L)/2 and Σ weight.
    var by_day = vec2(0.0);
    var by_night = vec2(0.0);
    var sunlit = 0.0;
    var highlight = 0.0;
    var lamps = vec3(0.0);
    var lights = lights_at(surface, gooch.light_limit);
    while has_next(lights) {
        let light = next_light(&lights, surface);
        let facing = dot(surface.normal, light.direction);
#ifdef NO_SHADOWS
        let s = 1.0;
#else
        let s = light.shadow;
#endif
        // A cast shadow has the tone of the terminator, so the two meet without a seam.
        by_day += luminance(light.sun) * vec2((1.0 + min(facing, facing * s)) / 2.0, 1.0);
        by_night += luminance(light.lamp) * light.shadow * vec2((1.0 + facing) / 2.0, 1.0);
        sunlit += max_channel(light.sun) * light.shadow * saturate(3.0 * facing);
        lamps += light.lamp * light.shadow * max(facing, 0.0);
        highlight += luminance(light.sun) * s * phong_highlight(surface.normal, light.direction, surface.view_direction, gooch.shininess);
    }

    let balance = balance_of(lights, sky.mean, gooch.shade_floor);
    let upwards = dot(surface.normal, sky.direction);
    by_night += luminance(balance.night + balance.lift) * vec2((1.0 + upwards) / 2.0, 1.0);
    let night_t = by_night.x / max(by_night.y, DIMMEST);
    let t = mix(night_t, by_day.x / max(by_day.y, 1e-9), saturate(20.0 * by_day.y));
    let day = max(balance.shade, saturate(sunlit)) * decode(saturate(tone_at(gooch, surface.base_color, t) + gooch.highlight * highlight));

    // Lamp light takes the hue of the Gooch tone, but keeps its own brightness.
    let light = lamps + max(balance.night * (1.0 + 0.3 * upwards) + (1.0 - balance.shade) * sky.swing * upwards, vec3(0.0));
    let hue = decode(saturate(tone_at(gooch, surface.base_color, night_t))) * light;
    let night = hue * (strength(surface.base_color * light) / strength(hue));
#ifdef NO_SHADOWS
    lights.around = max(lights.around, vec3(balance.shade));
#endif
    return with_gloss(with_lamps(day, night), surface, lights, balance, 0.12);
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
    return finish(surface, shade(in, surface));
}
