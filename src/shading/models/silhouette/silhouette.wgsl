// The unlit base colour, inked where the surface is seen nearly edge-on.

#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{model::parameter, surface::{Surface, finish, read_surface}}

fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    let ink = parameter(in.instance_index, 0u);
    let cos_angle = parameter(in.instance_index, 1u).x;
    let facing = dot(surface.normal, surface.view_direction);
    let pixels_past_angle = (cos_angle - facing) / max(fwidth(abs(facing)), 1e-6);
    let coverage = saturate(pixels_past_angle + 0.5) * ink.a;
    return mix(surface.base_color, ink.rgb, coverage);
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
    return finish(surface, shade(in, surface));
}
