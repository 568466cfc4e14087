// Phong shading: the highlight is where the mirrored light meets the eye.

#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{
    reflectance::{read_reflectance, reflected},
    light::phong_highlight,
    lights::{daylight, has_next, lights_at, next_light},
    surface::{Surface, finish, read_surface},
}

fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    let reflectance = read_reflectance(in.instance_index);
    var diffuse = vec3(0.0);
    var highlight = vec3(0.0);
    var lights = lights_at(surface, reflectance.light_limit);
    while has_next(lights) {
        let light = next_light(&lights, surface);
        diffuse += light.color * light.shadow * max(dot(surface.normal, light.direction), 0.0);
        highlight += light.color * light.shadow * phong_highlight(surface.normal, light.direction, surface.view_direction, reflectance.shininess);
    }
    return reflected(reflectance, surface, diffuse, highlight, daylight(lights));
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
    return finish(surface, shade(in, surface));
}
