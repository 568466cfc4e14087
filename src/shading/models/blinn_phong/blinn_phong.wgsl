// Blinn-Phong shading: the highlight is where the normal is halfway between light and eye.
// From James Blinn, "Models of Light Reflection for Computer Synthesized Pictures" (1977).

#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{
    reflectance::{Sum, add_light, read_reflectance, reflected},
    light::blinn_highlight,
    lights::{has_next, lights_at, next_light},
    surface::{Surface, finish, read_surface},
}

fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    let reflectance = read_reflectance(in.instance_index);
    var sum: Sum;
    var lights = lights_at(surface, reflectance.light_limit);
    while has_next(lights) {
        let light = next_light(&lights, surface);
        sum = add_light(sum, light, surface.normal, blinn_highlight(surface.normal, light.direction, surface.view_direction, reflectance.shininess));
    }
    return reflected(reflectance, surface, sum, lights);
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
    return finish(surface, shade(in, surface));
}
