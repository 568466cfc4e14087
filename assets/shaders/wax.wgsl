#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{
    indirect::ambient,
    lights::{has_next, lights_at, next_light},
    model::parameter,
    surface::{Surface, finish, read_surface},
}

fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    let wrap = parameter(in.instance_index, 0u);
    var sum = ambient(surface);
    var lights = lights_at(surface, 1.0);
    while has_next(lights) {
        let light = next_light(&lights, surface);
        sum += light.color * light.shadow * saturate((dot(surface.normal, light.direction) + wrap.rgb) / (1.0 + wrap.rgb));
    }
    return surface.base_color * sum;
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
    return finish(surface, shade(in, surface));
}
