// Bevy's vertex stage, with the modifiers that move vertices.

#import bevy_pbr::forward_io::Vertex
#import bevy_stylize::vertex::{Varyings, place}

@vertex
fn vertex(in: Vertex) -> Varyings {
    return place(in);
}
