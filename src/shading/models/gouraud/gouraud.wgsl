// Gouraud shading: the Phong sum at each vertex, interpolated across the triangle.
// From Henri Gouraud, "Continuous Shading of Curved Surfaces" (1971).

#import bevy_pbr::{
    forward_io::{Vertex, VertexOutput},
    mesh_view_bindings::view,
    pbr_functions::calculate_view,
}
#import bevy_stylize::{
    reflectance::{read_reflectance, reflected},
    vertex::{Varyings, place},
    light::{Light, cone_falloff, safe_normalize, distance_falloff, exposed, phong_highlight},
    lights::{daylight, has_next, lights_at, next_light},
    model::read_table,
    surface::{Surface, finish, read_surface, seen_side},
}

struct Sum {
    diffuse: vec3<f32>,
    highlight: vec3<f32>,
}

// See `vertex_lights.rs`. With no room for their table, there are none.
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
    // Of a directional light, a unit vector with no falloff is what remains.
    let to_light = position.xyz - P * f32(position.w > 0.0);
    let L = safe_normalize(to_light);
    let falloff = distance_falloff(dot(to_light, to_light), position.w) * cone_falloff(dot(axis.xyz, -L), power.w, axis.w);
    return Light(L, exposed(power.rgb * falloff, view.exposure, limit), 1.0);
}

fn add_light(sum: Sum, light: Light, N: vec3<f32>, V: vec3<f32>, shininess: f32) -> Sum {
    return Sum(
        sum.diffuse + light.color * max(dot(N, light.direction), 0.0),
        sum.highlight + light.color * phong_highlight(N, light.direction, V, shininess),
    );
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
        front = add_light(front, light, out.world_normal, V, reflectance.shininess);
        back = add_light(back, light, -out.world_normal, V, reflectance.shininess);
    }
    out.extra_a = front.diffuse;
    out.extra_b = front.highlight;
    out.extra_c = back.diffuse;
    out.extra_d = back.highlight;
    return out;
}

// The share of the light that shadows, the air and lightmaps leave, which only a pixel knows; and D.
fn remaining_share(surface: Surface, limit: f32) -> vec4<f32> {
    // Keeps the share defined past the terminator, where interpolation still brings light.
    const TRACE = 1e-3;
    var sent = vec3(TRACE * TRACE * TRACE);
    var passing = sent;
    var lights = lights_at(surface, limit);
    while has_next(lights) {
        let light = next_light(&lights, surface);
        let d = max(dot(surface.pbr.world_normal, light.direction), TRACE);
        sent += lights.emitted * d;
        passing += light.color * light.shadow * d;
    }
    return vec4(passing / sent, daylight(lights));
}

// With no vertex stage of ours, or no vertex normals, the light is summed for each pixel.
fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    let reflectance = read_reflectance(in.instance_index);
    var sum: Sum;
    var lights = lights_at(surface, reflectance.light_limit);
    while has_next(lights) {
        let light = next_light(&lights, surface);
        sum = add_light(sum, Light(light.direction, light.color * light.shadow, 1.0), surface.normal, surface.view_direction, reflectance.shininess);
    }
    return reflected(reflectance, surface, sum.diffuse, sum.highlight, daylight(lights));
}

@fragment
fn fragment(
    in: VertexOutput,
    @location(8) front_diffuse: vec3<f32>,
    @location(9) front_highlight: vec3<f32>,
    @location(10) back_diffuse: vec3<f32>,
    @location(11) back_highlight: vec3<f32>,
    @builtin(front_facing) is_front: bool,
) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
#ifdef VERTEX_NORMALS
    let is_back = seen_side(in.instance_index, is_front) < 0.0;
    let sum = Sum(select(front_diffuse, back_diffuse, is_back), select(front_highlight, back_highlight, is_back));
    let reflectance = read_reflectance(in.instance_index);
    let share = remaining_share(surface, reflectance.light_limit);
    return finish(surface, reflected(reflectance, surface, sum.diffuse * share.rgb, sum.highlight * share.rgb, share.a));
#else
    return finish(surface, shade(in, surface));
#endif
}
