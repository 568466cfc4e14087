// Cool-to-warm shading. From Gooch, Gooch, Shirley and Cohen, "A Non-Photorealistic
// Lighting Model for Automatic Technical Illustration" (1998).

#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{
    color::{decode, encode, luminance},
    indirect::ambient,
    light::phong_highlight,
    lights::{daylight, has_next, lights_at, next_light},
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
    follows_daylight: f32,
}

fn read_gooch(instance: u32) -> Gooch {
    let cool = parameter(instance, 0u);
    let warm = parameter(instance, 1u);
    let rest = parameter(instance, 2u);
    return Gooch(cool.rgb, cool.w, warm.rgb, warm.w, rest.x, rest.y, rest.z, rest.w);
}

// With less light than this the surface fades to cool. A plain weighted mean would stay warm
// up to the very end of a lamp's range, and then jump.
const DIMMEST: f32 = 0.05;

fn shade(in: VertexOutput, seen: Surface) -> vec3<f32> {
    var surface = seen;
#ifdef NO_SHADOWS
    surface.receives_shadows = false;
#endif
    let gooch = read_gooch(in.instance_index);
    var warmth = 0.0;
    var total = 0.0;
    var highlight = 0.0;
    var diffuse = 0.0;
    var lights = lights_at(surface, gooch.light_limit);
    while has_next(lights) {
        let light = next_light(&lights, surface);
        let weight = luminance(light.color);
        let facing = dot(surface.normal, light.direction);
        // A cast shadow has the tone of the terminator, so the two meet without a seam.
        warmth += weight * (1.0 + min(facing, facing * light.shadow)) / 2.0;
        total += weight;
        diffuse += weight * light.shadow * max(facing, 0.0);
        highlight += weight * light.shadow * phong_highlight(surface.normal, light.direction, surface.view_direction, gooch.shininess);
    }

    // The paper's constants are display values.
    let B = encode(surface.base_color);
    let t = warmth / max(total, DIMMEST);
    let tone = mix(gooch.cool + gooch.cool_base * B, gooch.warm + gooch.warm_base * B, t);
    let brightness = mix(1.0, saturate(max(daylight(lights), diffuse) + luminance(ambient(surface))), gooch.follows_daylight);
    return brightness * decode(saturate(tone + gooch.highlight * highlight));
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
    return finish(surface, shade(in, surface));
}
