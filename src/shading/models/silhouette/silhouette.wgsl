// The unlit base colour, inked where the surface is seen nearly edge-on.

#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{gloss::gloss_of, model::parameter, surface::{Surface, finish, radius_of, read_surface}}

fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    let ink = parameter(in.instance_index, 0u);
    let cos_angle = parameter(in.instance_index, 1u).x;
    let facing = dot(surface.normal, surface.view_direction);
    let pixels_past_angle = (cos_angle - facing) / max(fwidth(abs(facing)), 1e-6);
    // Exclude flat ground, which is seen at a grazing angle without being a silhouette.
    let ground = smoothstep(0.85, 0.95, abs(normalize(surface.pbr.world_normal).y)) * smoothstep(1.5, 3.0, radius_of(surface));
    let coverage = saturate(pixels_past_angle + 0.5) * ink.a * (1.0 - ground);
    let gloss = gloss_of(surface, vec3(0.0), 0.0);
    let color = surface.base_color * mix(1.0, 0.15 + 0.85 * gloss.sky + 0.35 * gloss.ground, gloss.metal);
    return mix(mix(color, vec3(1.0), gloss.glint), ink.rgb, coverage);
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
    return finish(surface, shade(in, surface));
}
