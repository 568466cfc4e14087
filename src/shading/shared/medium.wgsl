// From light to tone, and from marks to colour.
#define_import_path bevy_stylize::medium

#import bevy_stylize::{
    color::{decode, encode, luma},
    indirect::ambient,
    light::{blinn_highlight, safe_normalize},
    lights::{has_next, lights_at, next_light},
    model::parameter,
    surface::Surface,
}

// The colours are encoded.
struct Medium {
    ink: vec4<f32>,
    paper: vec3<f32>,
    colored_ink: f32,
    wash: f32,
    base_tone: f32,
    relief: f32,
    highlight: f32,
    shininess: f32,
    light_limit: f32,
}

fn read_medium(instance: u32) -> Medium {
    let b = parameter(instance, 1u);
    let c = parameter(instance, 2u);
    let d = parameter(instance, 3u);
    return Medium(parameter(instance, 0u), b.rgb, b.w, c.x, c.y, c.z, c.w, d.x, d.y);
}

// The share of the paper that should stay bare.
fn tone_of(surface: Surface, medium: Medium) -> f32 {
    var light = 0.1 + ambient(surface);
    var lights = lights_at(surface, medium.light_limit);
    while has_next(lights) {
        let one = next_light(&lights, surface);
        let shine = medium.highlight * blinn_highlight(surface.normal, one.direction, surface.view_direction, medium.shininess);
        light += one.color * one.shadow * (0.9 * max(dot(surface.normal, one.direction), 0.0) + shine);
    }
    let B = decode(mix(vec3(1.0), encode(surface.base_color), medium.base_tone));
    return luma(encode(saturate(B * light)));
}

// Does what an illustrator does for small forms, which tone alone would lose among the marks:
// ridges are left lighter, and folds and turning edges get more ink. Broad forms keep their tone.
fn with_relief(tone: f32, surface: Surface, medium: Medium, sharpness: f32) -> f32 {
    let N = safe_normalize(surface.pbr.world_normal) * sign(dot(surface.pbr.world_normal, surface.view_direction));
    let P = surface.pbr.world_position.xyz;
    // Radians per logical pixel, positive where the surface is convex.
    let pixel = min(length(dpdx(P)), length(dpdy(P)));
    let bend = (curvature(dpdx(N), dpdx(P)) + curvature(dpdy(N), dpdy(P))) * pixel * sharpness;
    let ridge = smoothstep(0.025, 0.13, bend) - smoothstep(0.0, 0.06, -bend);

    let facing = dot(N, surface.view_direction);
    let turning = abs(dot(dpdx(N), surface.view_direction)) + abs(dot(dpdy(N), surface.view_direction));
    let pixels_to_edge = facing / max(2.0 * turning * sharpness, 1e-9);
    let edge = (1.0 - smoothstep(0.8, 2.2, pixels_to_edge)) * (1.0 - smoothstep(0.35, 0.6, facing));

    let relief = medium.relief;
    return pow(max(tone, 1e-6), exp2(-1.5 * ridge * relief)) * saturate(1.0 - edge * relief);
}

fn curvature(turn: vec3<f32>, step: vec3<f32>) -> f32 {
    return dot(turn, step) / max(dot(step, step), 1e-30);
}

// The linear colour of a pixel of which `bare` is paper. Ink and paper mix as encoded values,
// so that marks too fine to see give the same tone as marks that can be seen.
fn on_paper(surface: Surface, medium: Medium, bare: f32) -> vec3<f32> {
    let B = saturate(encode(surface.base_color));
    let paper = medium.paper * mix(vec3(1.0), B, medium.wash);
    // On a wash of its own colour, ink shows as a second coat.
    let ink = mix(medium.ink.rgb, B * paper, medium.colored_ink);
    return decode(mix(paper, ink, saturate(1.0 - bare) * medium.ink.a));
}
