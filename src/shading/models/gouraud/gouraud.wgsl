// Gouraud shading: the Phong sum at each vertex, interpolated across the triangle.
// From Henri Gouraud, "Continuous Shading of Curved Surfaces" (1971).

#import bevy_pbr::{
    forward_io::{Vertex, VertexOutput},
    mesh_view_bindings::view,
    pbr_functions::calculate_view,
}
#import bevy_stylize::{
    internal::reflectance::{reflectance, reflected},
    internal::vertex::{Varyings, place},
    light::{Light, cone_falloff, safe_normalize, distance_falloff, exposed, phong_highlight},
    lights::{daylight, has_next, lights_at, next_light},
    surface::{Surface, finish, read_surface, seen_side},
}

struct VertexLight {
    position: vec4<f32>,
    color: vec3<f32>,
    inverse_range_squared: f32,
    axis: vec3<f32>,
    cone_scale: f32,
    cone_offset: f32,
}

struct VertexLights {
    lights: array<VertexLight, 32>,
    count: u32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(601) var<uniform> vertex_lights: VertexLights;

struct Sum {
    diffuse: vec3<f32>,
    highlight: vec3<f32>,
}

fn vertex_light(index: u32, P: vec3<f32>) -> Light {
    let source = vertex_lights.lights[index];
    // A directional light has w 0: a unit vector with no falloff is what remains.
    let to_light = source.position.xyz - P * source.position.w;
    let L = safe_normalize(to_light);
    let falloff = distance_falloff(dot(to_light, to_light), source.inverse_range_squared)
        * cone_falloff(dot(source.axis, -L), source.cone_scale, source.cone_offset);
    return Light(L, exposed(source.color * falloff, view.exposure, reflectance.light_limit), 1.0);
}

fn add_light(sum: Sum, light: Light, N: vec3<f32>, V: vec3<f32>) -> Sum {
    return Sum(
        sum.diffuse + light.color * max(dot(N, light.direction), 0.0),
        sum.highlight + light.color * phong_highlight(N, light.direction, V, reflectance.shininess),
    );
}

@vertex
fn vertex(in: Vertex) -> Varyings {
    var out = place(in);
    let V = calculate_view(out.world_position, view.clip_from_view[3].w == 1.0);
    // A vertex cannot know which side of its triangles will be seen, so it lights both.
    var front: Sum;
    var back: Sum;
    for (var i = 0u; i < vertex_lights.count; i++) {
        let light = vertex_light(i, out.world_position.xyz);
        front = add_light(front, light, out.world_normal, V);
        back = add_light(back, light, -out.world_normal, V);
    }
    out.extra_a = front.diffuse;
    out.extra_b = front.highlight;
    out.extra_c = back.diffuse;
    out.extra_d = back.highlight;
    return out;
}

// The share of the light that shadows, the air and lightmaps leave, which only a pixel knows; and D.
fn remaining_share(surface: Surface) -> vec4<f32> {
    // Keeps the share defined past the terminator, where interpolation still brings light.
    const TRACE = 1e-3;
    var sent = vec3(TRACE * TRACE * TRACE);
    var passing = sent;
    var lights = lights_at(surface, reflectance.light_limit);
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
    var sum: Sum;
    var lights = lights_at(surface, reflectance.light_limit);
    while has_next(lights) {
        let light = next_light(&lights, surface);
        sum = add_light(sum, Light(light.direction, light.color * light.shadow, 1.0), surface.normal, surface.view_direction);
    }
    return reflected(surface, sum.diffuse, sum.highlight, daylight(lights));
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
    let share = remaining_share(surface);
    return finish(surface, reflected(surface, sum.diffuse * share.rgb, sum.highlight * share.rgb, share.a));
#else
    return finish(surface, shade(in, surface));
#endif
}
