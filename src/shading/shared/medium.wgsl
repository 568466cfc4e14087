// Shared by hatching and stippling: converts lighting to a tone, and ink coverage to a colour.
#define_import_path bevy_stylize::medium

#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{
    balance::balance_of,
    color::{decode, encode, luma, luminance},
    gloss::gloss_of,
    indirect::{even_light, probe_light, sky_at},
    light::{blinn_highlight, safe_normalize},
    lights::{has_next, lights_at, next_light},
    maps::{base_uv, uvs_of},
    model::{parameter, sample_map_grad},
    surface::{Surface, clarity},
}

// The colours are sRGB-encoded.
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

// The tone: the fraction of the paper to leave uncovered. It depends on the lights' relative strengths,
// so a dim scene is drawn with as much white as a bright one, as an artist would draw it.
fn tone_of(surface: Surface, medium: Medium) -> f32 {
    var sun = vec3(0.0);
    var lamps = 0.0;
    var lights = lights_at(surface, medium.light_limit);
    while has_next(lights) {
        let one = next_light(&lights, surface);
        let shine = medium.highlight * blinn_highlight(surface.normal, one.direction, surface.view_direction, medium.shininess);
        let reflected = one.shadow * (0.9 * max(dot(surface.normal, one.direction), 0.0) + shine);
        sun += one.sun * reflected;
        lamps += (luminance(one.lamp) + 0.1 * one.lamp.b) * reflected;
    }
    let probe = probe_light(surface, surface.normal);
    let balance = balance_of(lights, probe, 0.0);
    // Normalise by the sun's strength, so that moonlight is drawn like sunlight.
    let gain = 1.0 / max(balance.sun, 0.02);
    let day = balance.shade * gain;
    let open = surface.pbr.diffuse_occlusion;
    let own = encode(surface.base_color);
    let B = decode(mix(vec3(1.0), own, medium.base_tone));
    var color = B * ((sun + balance.lift * open) * gain + 0.1 * day);
    if lamps + 1.0 - day > 0.0 {
        // In dim light, dark things are drawn lighter too.
        let lighter = decode(mix(vec3(1.0), own, medium.base_tone * (0.6 + 0.4 * day)));
        let side = smoothstep(-0.4, 0.7, dot(surface.normal, sky_at(surface).direction));
        let dim = lighter * (0.1 + 0.16 * side);
        let A = even_light() + probe;
        color += (1.0 - day) * open * max(mix(dim, B * (0.1 + A), saturate(luminance(A) / 0.9)), min(dim, B));
        color += lighter * 0.26 * log2(1.0 + lamps / (0.006 + luminance(balance.night) + 0.3 * balance.shade));
    }
    let matte = luma(encode(saturate(color)));

    let gloss = gloss_of(surface, lights.towards, 0.0);
    let mirrored = (0.1 + 0.5 * gloss.ground) * (1.0 - gloss.sky) + gloss.sky * (0.8 + 0.2 * matte);
    return mix(mix(matte, mirrored, gloss.metal) * (1.0 - 0.7 * gloss.rim), 1.0, gloss.glint);
}

#ifdef BASE_TEXTURE
fn texture_luma(instance: u32, uv: vec2<f32>, dx: vec2<f32>, dy: vec2<f32>) -> f32 {
    return sqrt(luminance(sample_map_grad(instance, #{BASE_TEXTURE}u, uv, dx, dy).rgb));
}
#endif

// A high-pass filter on the base colour texture: up to 1 on small dark details, such as an eye or a
// letter, and down to -1 beside them. Tone alone would lose such details among the marks.
fn texture_detail(in: VertexOutput, sharpness: f32) -> f32 {
#ifdef BASE_TEXTURE
    let instance = in.instance_index;
    let uv = base_uv(instance, uvs_of(in));
    let dx = dpdx(uv) * sharpness;
    let dy = dpdy(uv) * sharpness;
    let a = 2.6 * dx + 1.2 * dy;
    let b = 2.6 * dy - 1.2 * dx;
    let around = texture_luma(instance, uv + a, a, b) + texture_luma(instance, uv - a, a, b)
        + texture_luma(instance, uv + b, a, b) + texture_luma(instance, uv - b, a, b);
    let darker = 0.25 * around - texture_luma(instance, uv, dx, dy);
    return sign(darker) * smoothstep(0.035, 0.12, abs(darker));
#else
    return 0.0;
#endif
}

// Lightens the tone in fog, and around the texture's details so that they stand out.
fn with_room(tone: f32, surface: Surface, detail: f32) -> f32 {
    return mix(1.0, tone, clarity(surface) * (1.0 - 0.8 * saturate(-detail)));
}

// Adjusts the tone by curvature, as an illustrator does for small forms that the marks would hide:
// ridges get lighter, and folds and silhouette edges get more ink. Broad forms keep their tone.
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

// The linear colour of a pixel whose uncovered fraction is `bare`. Ink and paper are blended in sRGB,
// so that marks too fine to resolve give the same tone as visible ones.
fn on_paper(surface: Surface, medium: Medium, bare: f32, detail: f32) -> vec3<f32> {
    let B = saturate(encode(surface.base_color));
    let paper = medium.paper * mix(vec3(1.0), B, medium.wash * clarity(surface));
    // Coloured ink is multiplied by the paper, so that it still shows on a wash of the same colour.
    let ink = mix(medium.ink.rgb, B * paper, medium.colored_ink);
    return decode(mix(paper, ink, max(saturate(1.0 - bare), saturate(detail) * clarity(surface)) * medium.ink.a));
}
