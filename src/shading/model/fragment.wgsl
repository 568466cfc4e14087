// The fragment shader for a custom material whose vertex shader replaces the lighting model's.

#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{internal::switch_model::model_shade, surface::{finish, read_surface}}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
    return finish(surface, model_shade(in, surface));
}
