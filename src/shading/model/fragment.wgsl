// For a game's own material whose vertex shader takes the place of the model's.

#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{internal::switch_model::model_shade, surface::{finish, read_surface}}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
    return finish(surface, model_shade(in, surface));
}
