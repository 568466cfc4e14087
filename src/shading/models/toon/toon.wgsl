// Cel shading. The lights are summed first and the sum is cut into bands, so that more lights
// do not make more bands. The ramp follows Lake et al., "Stylized Rendering Techniques for
// Scalable Real-Time 3D Animation" (2000); shade colour and shift follow VRM's MToon. The
// hair band is Kajiya and Kay's (1989), shifted as in Scheuermann's "Hair Rendering and Shading" (2004).

#import bevy_pbr::forward_io::{Vertex, VertexOutput}
#import bevy_render::maths::PI
#import bevy_stylize::{
    color::{luminance, max_channel},
    indirect::{ambient, ambient_from},
    character::{CharacterPose, pose_of},
    maps::{base_uv, matcap_uv, uvs_of},
    material_outline::{finish_outlined, hull, read_outline, read_outlined, vertex_uvs},
    vertex::Varyings,
    light::{Light, safe_normalize, lit_side_power},
    lights::{daylight, has_next, lights_at, next_light},
    model::{as_painted, map_size, parameter, sample_map, sample_map_level},
    surface::{Surface, has_true_derivatives},
}

// Each line is one parameter.
struct Toon {
    dark: vec3<f32>, bands: f32,
    lit: vec3<f32>, shift: f32,
    highlight: vec3<f32>, highlight_steps: f32,
    rim: vec3<f32>, rim_start: f32,
    softness: f32, shininess: f32, flatten_ambient: f32, light_limit: f32,
    rounds_up: f32, is_blinn: f32, rim_lit_side_only: f32, follows_daylight: f32,
    second_dark: vec3<f32>, second_start: f32,
    matcap_color: vec3<f32>, face_side: f32,
    hair_color: vec3<f32>, hair_width: f32,
    hair_offset: f32, hair_jaggedness: f32, hair_strands: f32, gradient_bottom: f32,
    gradient_color: vec3<f32>, gradient_top: f32,
}

var<private> toon: Toon;

const FIRST_OF_OUTLINE: u32 = 11u;

fn read_toon(instance: u32) -> Toon {
    let a = parameter(instance, 0u);
    let b = parameter(instance, 1u);
    let c = parameter(instance, 2u);
    let d = parameter(instance, 3u);
    let e = parameter(instance, 4u);
    let f = parameter(instance, 5u);
    let g = parameter(instance, 6u);
    let h = parameter(instance, 7u);
    let i = parameter(instance, 8u);
    let j = parameter(instance, 9u);
    let k = parameter(instance, 10u);
    return Toon(
        a.rgb, a.w, b.rgb, b.w, c.rgb, c.w, d.rgb, d.w, e.x, e.y, e.z, e.w, f.x, f.y, f.z, f.w,
        g.rgb, g.w, h.rgb, h.w, i.rgb, i.w, j.x, j.y, j.z, j.w, k.rgb, k.w,
    );
}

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
    // The same as `flow`, with the lights behind the surface too.
    towards: vec3<f32>,
}

// What an artist has painted for this fragment.
struct Paint {
    uvs: vec4<f32>,
    pose: CharacterPose,
    // Added to N·L.
    shift: f32,
    // The face map for a light on the left and on the right, and the span of its edge.
    face: vec3<f32>,
}

fn painted_red(instance: u32, map: u32, uv: vec2<f32>) -> f32 {
    return as_painted(map, sample_map(instance, map, uv)).r;
}

fn read_paint(in: VertexOutput) -> Paint {
    let instance = in.instance_index;
    let uv = base_uv(instance, uvs_of(in));
    var paint = Paint(uvs_of(in), pose_of(instance), 0.0, vec3(0.0));
#ifdef SHIFT_MAP
    paint.shift = 2.0 * painted_red(instance, #{SHIFT_MAP}u, uv) - 1.0;
#endif
#ifdef FACE_MAP
    let sides = vec2(painted_red(instance, #{FACE_MAP}u, uv), painted_red(instance, #{FACE_MAP}u, vec2(1.0 - uv.x, uv.y)));
    let change = fwidth(sides);
    paint.face = vec3(sides, clamp(3.0 * max(change.x, change.y), 0.03, 0.2));
#endif
    return paint;
}

// The face's shade is taken as a shadow, which gives it the same clean edge.
fn face_shadow(paint: Paint, L: vec3<f32>) -> f32 {
    let left = dot(L, cross(paint.pose.up, paint.pose.forward)) * toon.face_side;
    let angle = atan2(max(abs(left), 1e-6), dot(L, paint.pose.forward)) / PI;
    return saturate(0.5 + (select(paint.face.y, paint.face.x, left >= 0.0) - angle) / paint.face.z);
}

fn sum_lights(surface: Surface, paint: Paint) -> Sum {
    var sum: Sum;
    var lights = lights_at(surface, toon.light_limit);
    while has_next(lights) {
        var light = next_light(&lights, surface);
#ifdef FACE_MAP
        light.shadow = min(light.shadow, face_shadow(paint, light.direction));
        let d = saturate(1.0 + paint.shift);
#else
        let d = max(dot(surface.normal, light.direction) + paint.shift, 0.0);
#endif
#ifdef ATMOSPHERE
        // Red has little luminance, and a setting sun would leave everything in the darkest band.
        let strength = luminance(lights.emitted) * max_channel(light.color) / max(max_channel(lights.emitted), 1e-9);
#else
        let strength = luminance(light.color);
#endif
        let terms = strength * vec2(d, specular(surface, light));
        let is_clear = step(0.99, light.shadow);
        let is_reached = step(0.01, light.shadow);
        sum.inside += terms * is_clear;
        sum.outside += terms * is_reached;
        sum.unshadowed += terms;
        sum.edge += terms.x * (is_reached - is_clear) * vec2(light.shadow, 1.0);
        sum.color += light.color * light.shadow * d;
        sum.flow += strength * light.direction * sign(d);
        sum.towards += strength * light.direction;
    }
    sum.day = mix(1.0, daylight(lights), toon.follows_daylight);
    return sum;
}

fn specular(surface: Surface, light: Light) -> f32 {
    let phong = dot(reflect(-light.direction, surface.normal), surface.view_direction);
    let blinn = dot(surface.normal, safe_normalize(light.direction + surface.view_direction));
    return lit_side_power(select(phong, blinn, toon.is_blinn != 0.0), toon.shininess, dot(surface.normal, light.direction));
}

// How much the diffuse and highlight sums change from one pixel to the next.
fn slopes(surface: Surface, sum: Sum) -> vec2<f32> {
    let N = surface.normal * sign(dot(surface.normal, surface.view_direction));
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
    let up = toon.rounds_up;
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

fn ramp(instance: u32, map: u32, light: f32) -> vec3<f32> {
    let half_texel = 0.5 / map_size(instance, map).x;
    let u = clamp(shifted(light), half_texel, 1.0 - half_texel);
    return sample_map_level(instance, map, vec2(u, 0.5), 0.0).rgb;
}

fn highlight(term: f32, slope: f32) -> f32 {
    let n = toon.highlight_steps;
    return steps(term * n, slope * n + toon.softness, n - 1.0) / n;
}

fn rim(surface: Surface, level: f32) -> f32 {
    let edge_on = 1.0 - max(dot(surface.normal, surface.view_direction), 0.0);
    let side = select(1.0, saturate(level * toon.bands), toon.rim_lit_side_only != 0.0);
    return smoothstep(toon.rim_start, toon.rim_start + 0.1, edge_on) * side;
}

// 0 on the dark side of a cast shadow's centre line and 1 on the light side.
fn shadow_side(edge: vec2<f32>) -> f32 {
    let s = select(0.5, edge.x / max(edge.y, 1e-12), edge.y > 1e-12);
    return saturate((s - 0.5) / clamp(fwidth(s) + toon.softness, 1e-3, 1.0) + 0.5);
}

fn shade_color(surface: Surface, paint: Paint, sum: Sum) -> vec3<f32> {
#ifdef SECOND_SHADE
    let x = dot(surface.normal, safe_normalize(sum.towards)) + paint.shift;
    let width = length(fwidth(surface.normal)) + fwidth(paint.shift) + toon.softness / toon.bands;
    return mix(toon.second_dark, toon.dark, saturate((x - toon.second_start) / max(width, 1e-5) + 0.5));
#else
    return toon.dark;
#endif
}

fn strand_sine(N: vec3<f32>, up: vec3<f32>, H: vec3<f32>, shift: f32) -> f32 {
    return dot(safe_normalize(safe_normalize(up - N * dot(N, up)) + N * shift), H);
}

// 1 where the strands lie square to the half vector.
fn hair_band(surface: Surface, paint: Paint, sum: Sum) -> f32 {
    // A zigzag, each of whose teeth has its own height.
    let across = paint.uvs.x * toon.hair_strands;
    let tooth = 0.35 + 0.65 * fract(floor(across) * 0.618034);
    let noise = toon.hair_jaggedness * (0.5 - tooth * (1.0 - abs(2.0 * fract(across) - 1.0)) * 1.5);
    let N = surface.normal;
    let up = paint.pose.up;
    let H = safe_normalize(safe_normalize(sum.towards) + surface.view_direction);
    let shift = toon.hair_offset + noise;
    let sine = strand_sine(N, up, H, shift);
    // Unlike `fwidth(sine)`, this does not need `has_true_derivatives`.
    let beside = vec2(strand_sine(N + dpdx(N), up, H, shift), strand_sine(N + dpdy(N), up, H, shift));
    let width = length(beside - sine) + 2.0 * toon.hair_jaggedness * toon.hair_strands * fwidth(paint.uvs.x) + toon.softness * toon.hair_width;
    return saturate((toon.hair_width - abs(sine)) / max(width, 1e-5) + 0.5) * saturate(toon.hair_width * 1e3);
}

fn shade(in: VertexOutput, seen: Surface) -> vec3<f32> {
    let instance = in.instance_index;
    toon = read_toon(instance);
    var surface = seen;
#ifdef NO_SHADOWS
    surface.receives_shadows = false;
#endif
    let paint = read_paint(in);
    let sum = sum_lights(surface, paint);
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
    var light = sum.day * ramp(instance, #{RAMP}u, t * gain) * mix(vec3(1.0), hue, saturate(t * gain)) + lamps * ramp(instance, #{RAMP}u, 1.0) * hue;
#else
    var light = sum.day * mix(shade_color(surface, paint, sum), toon.lit * hue, level) + lamps * toon.lit * hue;
#endif

    // Ambient light lifts the shade towards white, and cannot wash out what is already lit.
    let A = saturate(mix(ambient(surface), ambient_from(surface, vec3(0.0, 1.0, 0.0)), toon.flatten_ambient));
    light += A * saturate(1.0 - light);

#ifdef SHADE_TEXTURE
    let base = mix(sample_map(instance, #{SHADE_TEXTURE}u, base_uv(instance, paint.uvs)).rgb, surface.base_color, level);
#else
    let base = surface.base_color;
#endif
    let brightness = sum.day + lamps;
    var color = base * light + toon.highlight * hue * shine + toon.rim * brightness * rim(surface, level);
#ifdef MATCAP
    color += toon.matcap_color * brightness * sample_map(instance, #{MATCAP}u, matcap_uv(surface.normal, surface.view_direction)).rgb;
#endif
#ifdef HAIR
    color += toon.hair_color * hue * brightness * level * hair_band(surface, paint, sum);
#endif
#ifdef GRADIENT
    let height = dot(paint.pose.height, vec4(surface.pbr.world_position.xyz, 1.0));
    let span = toon.gradient_top - toon.gradient_bottom;
    color *= mix(toon.gradient_color, vec3(1.0), saturate((height - toon.gradient_bottom) / select(span, 1e-6, span == 0.0)));
#endif
    return color;
}

#ifdef OUTLINE
@vertex
fn vertex(in: Vertex) -> Varyings {
    var painted = 1.0;
#ifdef WIDTH_TEXTURE
    let uv = base_uv(in.instance_index, vertex_uvs(in));
    painted = as_painted(#{WIDTH_TEXTURE}u, sample_map_level(in.instance_index, #{WIDTH_TEXTURE}u, uv, 0.0)).g;
#endif
    return hull(in, read_outline(in.instance_index, FIRST_OF_OUTLINE), painted);
}
#endif

@fragment
fn fragment(given: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    var in = given;
#ifdef WIDTH_FROM_VERTICES
#ifdef VERTEX_COLORS
    in.color = vec4(1.0);
#endif
#endif
    let surface = read_outlined(in, is_front);
    return finish_outlined(in, is_front, surface, shade(in, surface), read_outline(in.instance_index, FIRST_OF_OUTLINE));
}
