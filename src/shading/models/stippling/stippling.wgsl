// Stippling: draws tone as irregular dots fixed to the surface, or as an ordered dither in screen space.

#import bevy_pbr::{
    forward_io::{Vertex, VertexOutput},
    mesh_view_bindings::view,
}
#import bevy_stylize::{
    anchor::{Anchor, anchor_at, anchor_to_transform, place_anchored},
    dots::dots,
    medium::{Medium, on_paper, read_medium, texture_detail, tone_of, with_relief, with_room},
    vertex::Varyings,
    model::parameter,
    surface::{Surface, finish, read_surface},
}

struct Stippling {
    instance: u32,
    medium: Medium,
    density: f32,
    dot_size: f32,
    detail: f32,
    scale_factor: f32,
}

var<private> stippling: Stippling;

fn read_stippling(instance: u32) -> Stippling {
    let own = parameter(instance, 4u);
    return Stippling(instance, read_medium(instance), own.x, own.y, own.z, own.w);
}

@vertex
fn vertex(in: Vertex) -> Varyings {
    return place_anchored(in);
}

fn ordered(pixel: vec2<f32>, sharpness: f32, tone: f32) -> f32 {
    const M = array(0.0, 0.6, 0.3, 0.8, 1.0, 0.4, 0.9, 0.5, 0.7, 1.0, 0.2, 0.6, 0.3, 0.8, 0.4, 0.9);
    let cell = vec2<u32>((pixel - view.viewport.xy) / max(round(sharpness), 1.0)) % 4u;
    // The margin keeps white from rounding to just below 1.
    return f32(tone + 1e-4 >= stippling.density * M[cell.y * 4u + cell.x]);
}

fn drawn(in: VertexOutput, surface: Surface, anchor: Anchor) -> vec3<f32> {
    let detail = stippling.detail * texture_detail(in, anchor.sharpness);
    let lit = tone_of(surface, stippling.medium);

#ifndef DOT_MAP
    let bare = ordered(in.position.xy, anchor.sharpness, with_room(lit, surface, detail));
#else
    let tone = with_room(with_relief(lit, surface, stippling.medium, anchor.sharpness), surface, detail);
    let thinned = saturate(1.0 - (1.0 - tone) * stippling.density);
    let bare = mix(dots(stippling.instance, #{DOT_MAP}u, stippling.dot_size, anchor, thinned), thinned, anchor.blur);
#endif
    return on_paper(surface, stippling.medium, bare, detail * min(2.0 * stippling.density, 1.0));
}

fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    stippling = read_stippling(in.instance_index);
    return drawn(in, surface, anchor_to_transform(in, stippling.scale_factor));
}

@fragment
fn fragment(
    in: VertexOutput,
    @location(8) rest_position: vec3<f32>,
    @location(9) rest_normal: vec3<f32>,
    @builtin(front_facing) is_front: bool,
) -> @location(0) vec4<f32> {
    stippling = read_stippling(in.instance_index);
    let surface = read_surface(in, is_front);
    return finish(surface, drawn(in, surface, anchor_at(in, rest_position, rest_normal, stippling.scale_factor)));
}
