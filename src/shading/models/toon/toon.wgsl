// Cel shading. The lights are summed first and the sum is cut into bands, so that more lights
// do not make more bands. The ramp follows Lake et al., "Stylized Rendering Techniques for
// Scalable Real-Time 3D Animation" (2000); shade colour and shift follow VRM's MToon.

#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{
    color::{luminance, max_channel},
    indirect::{ambient, ambient_from},
    light::{Light, direction, lit_side_power},
    lights::{daylight, has_next, lights_at, next_light},
    surface::{Surface, finish, has_true_derivatives, read_surface},
}

struct Toon {
    dark: vec3<f32>,
    bands: f32,
    lit: vec3<f32>,
    shift: f32,
    highlight: vec3<f32>,
    highlight_steps: f32,
    rim: vec3<f32>,
    rim_start: f32,
    softness: f32,
    shininess: f32,
    flatten_ambient: f32,
    light_limit: f32,
    rounds_up: u32,
    is_blinn: u32,
    rim_lit_side_only: u32,
    follows_daylight: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(600) var<uniform> toon: Toon;
@group(#{MATERIAL_BIND_GROUP}) @binding(601) var ramp_texture: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(602) var ramp_sampler: sampler;

// A shadow map's blurred edge would pass through every band. So the light is banded twice, as
// on either side of that edge, and the results are joined along the edge's centre line.
struct Sum {
    // x is Σ luminance(E)·d and y is Σ luminance(E)·highlight, over the lights that are...
    // ...clear of any shadow's edge,
    inside: vec2<f32>,
    // ...not wholly in shadow,
    outside: vec2<f32>,
    // ...there at all.
    unshadowed: vec2<f32>,
    // The shadow term of the lights at an edge: x is Σ weight·s and y is Σ weight.
    edge: vec2<f32>,
    // Σ E·s·d
    color: vec3<f32>,
    // Σ luminance(E)·L: how the diffuse sum changes as the normal turns.
    flow: vec3<f32>,
    // How bright the brightest band is.
    day: f32,
}

fn sum_lights(surface: Surface) -> Sum {
    var sum: Sum;
    var lights = lights_at(surface, toon.light_limit);
    while has_next(lights) {
        let light = next_light(&lights, surface);
        let d = max(dot(surface.N, light.L), 0.0);
#ifdef ATMOSPHERE
        // Red has little luminance, and a setting sun would leave everything in the darkest band.
        let strength = luminance(lights.emitted) * max_channel(light.E) / max(max_channel(lights.emitted), 1e-9);
#else
        let strength = luminance(light.E);
#endif
        let terms = strength * vec2(d, specular(surface, light));
        let is_clear = step(0.99, light.s);
        let is_reached = step(0.01, light.s);
        sum.inside += terms * is_clear;
        sum.outside += terms * is_reached;
        sum.unshadowed += terms;
        sum.edge += terms.x * (is_reached - is_clear) * vec2(light.s, 1.0);
        sum.color += light.E * light.s * d;
        sum.flow += strength * light.L * sign(d);
    }
    sum.day = mix(1.0, daylight(lights), toon.follows_daylight);
    return sum;
}

fn specular(surface: Surface, light: Light) -> f32 {
    let phong = dot(reflect(-light.L, surface.N), surface.V);
    let blinn = dot(surface.N, direction(light.L + surface.V));
    return lit_side_power(select(phong, blinn, toon.is_blinn != 0u), toon.shininess, dot(surface.N, light.L));
}

// How much the diffuse and highlight sums change from one pixel to the next.
fn slopes(surface: Surface, sum: Sum) -> vec2<f32> {
    let N = surface.N * sign(dot(surface.N, surface.V));
    let estimate = vec2(
        abs(dot(sum.flow, dpdx(N))) + abs(dot(sum.flow, dpdy(N))),
        sum.unshadowed.y * sqrt(toon.shininess) * length(fwidth(N)),
    );
    return select(estimate, fwidth(sum.unshadowed), has_true_derivatives(surface));
}

// floor(x), with each step spread over `width` and none above `top`.
fn steps(x: f32, width: f32, top: f32) -> f32 {
    let nearest = round(x);
    return clamp(nearest - 1.0 + saturate((x - nearest) / clamp(width, 1e-5, 1.0) + 0.5), 0.0, top);
}

fn shifted(light: f32) -> f32 {
    return (light + min(toon.shift, 0.0)) / (1.0 - abs(toon.shift));
}

// The level from shade (0) to lit (1). `slope` is the change in `light` from pixel to pixel.
fn band(light: f32, slope: f32) -> f32 {
    let n = toon.bands;
    let x = shifted(light) * n;
    let width = min(slope * n / (1.0 - abs(toon.shift)) + toon.softness, 1.0);
    // Rounding up starts each step at its threshold, so that no light at all is always pure shade.
    let up = f32(toon.rounds_up);
    let top = n - 1.0 + up;
    return select(steps(x + up * (1.0 - 0.5 * max(width, 1e-4)), width, top) / max(top, 1.0), 1.0, top < 0.5);
}

// Light beyond the day's, as a lamp gives at night. Its steps are even to the eye, so that the pool
// is as wide as a real one.
fn pool(light: f32, slope: f32) -> f32 {
    let n = toon.bands + 2.0;
    let root = sqrt(saturate(light));
    let level = steps(root * n + 0.5, slope * n / max(2.0 * root, 1e-3) + toon.softness, n) / n;
    return level * level;
}

fn ramp(light: f32) -> vec3<f32> {
    let half_texel = 0.5 / f32(textureDimensions(ramp_texture).x);
    let u = clamp(shifted(light), half_texel, 1.0 - half_texel);
    return textureSampleLevel(ramp_texture, ramp_sampler, vec2(u, 0.5), 0.0).rgb;
}

fn highlight(term: f32, slope: f32) -> f32 {
    let n = toon.highlight_steps;
    return steps(term * n, slope * n + toon.softness, n - 1.0) / n;
}

fn rim(surface: Surface, level: f32) -> f32 {
    let edge_on = 1.0 - max(dot(surface.N, surface.V), 0.0);
    let side = select(1.0, saturate(level * toon.bands), toon.rim_lit_side_only != 0u);
    return smoothstep(toon.rim_start, toon.rim_start + 0.1, edge_on) * side;
}

// 0 on the dark side of a cast shadow's centre line and 1 on the light side.
fn shadow_side(edge: vec2<f32>) -> f32 {
    let s = select(0.5, edge.x / max(edge.y, 1e-12), edge.y > 1e-12);
    return saturate((s - 0.5) / clamp(fwidth(s) + toon.softness, 1e-3, 1.0) + 0.5);
}

fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    let sum = sum_lights(surface);
    let side = shadow_side(sum.edge);
    let relative_slope = slopes(surface, sum) / max(sum.unshadowed, vec2(1e-6));
    let inside_slope = relative_slope * sum.inside;
    let outside_slope = relative_slope * sum.outside;

    // The bands are cut from the daylight that there is, so dusk keeps them all.
    let gain = 1.0 / max(sum.day, 1e-6);
    let level = mix(band(sum.inside.x * gain, inside_slope.x * gain), band(sum.outside.x * gain, outside_slope.x * gain), side);
    let shine = mix(highlight(sum.inside.y, inside_slope.y), highlight(sum.outside.y, outside_slope.y), side);
    let hue = (sum.color + 1e-9) / (max_channel(sum.color) + 1e-9);

    let t = mix(sum.inside.x, sum.outside.x, side);
    let lamps = min(pool(t - sum.day, relative_slope.x * t), 1.0 - sum.day);
#ifdef RAMP
    var light = sum.day * ramp(t * gain) * mix(vec3(1.0), hue, saturate(t * gain)) + lamps * ramp(1.0) * hue;
#else
    var light = sum.day * mix(toon.dark, toon.lit * hue, level) + lamps * toon.lit * hue;
#endif

    // Ambient light lifts the shade towards white, and cannot wash out what is already lit.
    let A = saturate(mix(ambient(surface), ambient_from(surface, vec3(0.0, 1.0, 0.0)), toon.flatten_ambient));
    light += A * saturate(1.0 - light);

    return surface.B * light + toon.highlight * hue * shine + toon.rim * (sum.day + lamps) * rim(surface, level);
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
    return finish(surface, shade(in, surface));
}
