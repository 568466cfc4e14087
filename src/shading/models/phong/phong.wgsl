// Phong shading: the specular highlight peaks where the reflected light direction equals the view direction.

#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{reflectance::reflected_per_pixel, surface::{Surface, finish, read_surface}}

fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    return reflected_per_pixel(in.instance_index, surface, false);
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
    return finish(surface, shade(in, surface));
}
