// The unlit base colour, inked where the surface is seen nearly edge-on.

#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::surface::{Surface, finish, read_surface}

struct Silhouette {
    ink: vec4<f32>,
    cos_angle: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(600) var<uniform> silhouette: Silhouette;

fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    let facing = dot(surface.normal, surface.view_direction);
    let pixels_past_angle = (silhouette.cos_angle - facing) / max(fwidth(abs(facing)), 1e-6);
    let coverage = saturate(pixels_past_angle + 0.5) * silhouette.ink.a;
    return mix(surface.base_color, silhouette.ink.rgb, coverage);
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
    return finish(surface, shade(in, surface));
}
