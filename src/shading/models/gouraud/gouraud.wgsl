// Gouraud shading: Phong lighting evaluated at each vertex, and interpolated across the triangle.
// From Henri Gouraud, "Continuous Shading of Curved Surfaces" (1971).

#import bevy_pbr::{
    forward_io::{Vertex, VertexOutput},
    mesh_view_bindings::view,
    pbr_functions::calculate_view,
}
#import bevy_stylize::{
    reflectance::{Reflectance, Sum, add_light, read_reflectance, reflected, reflected_per_pixel},
    vertex::{Varyings, place},
    light::{Light, cone_falloff, safe_normalize, distance_falloff, light_of},
    lights::{has_next, lights_at, next_light},
    model::{parameter, read_table},
    surface::{Surface, finish, read_surface, seen_side},
}

// Reads the light table of `vertex_lights.rs`. If the device has no texture slot left for it, there are no lights.
fn light_vector(instance: u32, index: u32) -> vec4<f32> {
#ifdef LIGHTS
    return read_table(instance, #{LIGHTS}u, index);
#else
    return vec4(0.0);
#endif
}

fn vertex_light(instance: u32, index: u32, P: vec3<f32>, limit: f32) -> Light {
    let position = light_vector(instance, 3u * index + 1u);
    let power = light_vector(instance, 3u * index + 2u);
    let axis = light_vector(instance, 3u * index + 3u);
    // For a directional light (w = 0), this reduces to a unit vector with no falloff.
    let to_light = position.xyz - P * f32(position.w > 0.0);
    let L = safe_normalize(to_light);
    let falloff = distance_falloff(dot(to_light, to_light), position.w) * cone_falloff(dot(axis.xyz, -L), power.w, axis.w);
    return light_of(L, power.rgb * falloff, position.w == 0.0, view.exposure, limit);
}

@vertex
fn vertex(in: Vertex) -> Varyings {
    var out = place(in);
    let reflectance = read_reflectance(in.instance_index);
    let V = calculate_view(out.world_position, view.clip_from_view[3].w == 1.0);
    // A vertex cannot know which side of its triangles will be seen, so it lights both.
    var front: Sum;
    var back: Sum;
    let count = u32(light_vector(in.instance_index, 0u).x);
    for (var i = 0u; i < count; i++) {
        let light = vertex_light(in.instance_index, i, out.world_position.xyz, reflectance.light_limit);
        front = add_light(front, light, out.world_normal, V, reflectance.shininess, false);
        back = add_light(back, light, -out.world_normal, V, reflectance.shininess, false);
    }
    out.extra_a = front.sun;
    out.extra_b = front.sun_highlight;
    out.extra_c = front.lamps;
    out.extra_d = front.lamp_highlight;
    out.extra_e = vec4(back.sun, back.lamp_highlight.r);
    out.extra_f = vec4(back.sun_highlight, back.lamp_highlight.g);
    out.extra_g = vec4(back.lamps, back.lamp_highlight.b);
    return out;
}

// Scales the interpolated vertex lighting by shadows, atmosphere and the lightmap check, which are only
// available per fragment. Rectangular lights are missing from `sum`, and are added here.
fn lit_by_vertices(reflectance: Reflectance, surface: Surface, sum: Sum) -> vec3<f32> {
    // A floor on N·L, which keeps the ratios defined past the terminator, where interpolation still brings light.
    const TRACE = 1e-3;
    var sent = mat2x3(vec3(1e-9), vec3(1e-9));
    var passing = sent;
    var rects = vec3(0.0);
    var lights = lights_at(surface, reflectance.light_limit);
    while has_next(lights) {
        let suns = lights.next_sun;
        let light = next_light(&lights, surface);
        let is_sun = f32(lights.next_sun - suns);
        let is_rect = f32(lights.next_rect > 0u);
        let d = max(dot(surface.pbr.world_normal, light.direction), TRACE);
        let share = d * (1.0 - is_rect);
        sent += mat2x3(lights.emitted * is_sun, lights.emitted * (1.0 - is_sun)) * share;
        passing += mat2x3(light.sun, light.lamp) * (light.shadow * share);
        rects += light.lamp * (d * is_rect);
    }
    let sun = passing[0] / sent[0];
    let lamps = passing[1] / sent[1];
    let least = passing[1] * parameter(surface.instance, 4u).x;
    return reflected(reflectance, surface, Sum(sum.sun * sun, sum.sun_highlight * sun, max(sum.lamps * lamps, least) + rects, sum.lamp_highlight * lamps), lights);
}

// The per-pixel fallback, for a material with custom shaders or a mesh without vertex normals.
fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    return reflected_per_pixel(in.instance_index, surface, false);
}

@fragment
fn fragment(
    in: VertexOutput,
    @location(8) sun: vec3<f32>,
    @location(9) sun_highlight: vec3<f32>,
    @location(10) lamps: vec3<f32>,
    @location(11) lamp_highlight: vec3<f32>,
    @location(12) back_a: vec4<f32>,
    @location(13) back_b: vec4<f32>,
    @location(14) back_c: vec4<f32>,
    @builtin(front_facing) is_front: bool,
) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
#ifdef VERTEX_NORMALS
    var sum = Sum(sun, sun_highlight, lamps, lamp_highlight);
    if seen_side(in.instance_index, is_front) < 0.0 {
        sum = Sum(back_a.rgb, back_b.rgb, back_c.rgb, vec3(back_a.w, back_b.w, back_c.w));
    }
    return finish(surface, lit_by_vertices(read_reflectance(in.instance_index), surface, sum));
#else
    return finish(surface, shade(in, surface));
#endif
}
