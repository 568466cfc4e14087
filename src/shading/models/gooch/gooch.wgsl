// Cool-to-warm shading. From Gooch, Gooch, Shirley and Cohen, "A Non-Photorealistic
// Lighting Model for Automatic Technical Illustration" (1998).

#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{
    color::{decode, encode, luminance},
    light::phong_highlight,
    lights::{has_next, lights_at, next_light},
    surface::{finish, read_surface},
}

struct Gooch {
    cool: vec3<f32>,
    cool_base: f32,
    warm: vec3<f32>,
    warm_base: f32,
    highlight: f32,
    shininess: f32,
    light_limit: f32,
    shadows: u32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(100) var<uniform> gooch: Gooch;

// With less light than this the surface fades to cool. A plain weighted mean would stay warm
// up to the very end of a lamp's range, and then jump.
const DIMMEST: f32 = 0.05;

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    var surface = read_surface(in, is_front);
    surface.receives_shadows = surface.receives_shadows && gooch.shadows != 0u;
    var warmth = 0.0;
    var total = 0.0;
    var highlight = 0.0;
    var lights = lights_at(surface, gooch.light_limit);
    while has_next(lights) {
        let light = next_light(&lights, surface);
        let weight = luminance(light.E);
        let facing = dot(surface.N, light.L);
        // A cast shadow has the tone of the terminator, so the two meet without a seam.
        warmth += weight * (1.0 + min(facing, facing * light.s)) / 2.0;
        total += weight;
        highlight += weight * light.s * phong_highlight(surface.N, light.L, surface.V, gooch.shininess);
    }

    // The paper's constants are display values.
    let B = encode(surface.B);
    let t = warmth / max(total, DIMMEST);
    let tone = mix(gooch.cool + gooch.cool_base * B, gooch.warm + gooch.warm_base * B, t);
    return finish(surface, decode(saturate(tone + gooch.highlight * highlight)));
}
