// A mesh as it is, to hide hulls or mark pixels.

#import bevy_stylize::internal::{posed::posed, screen::view}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) pose: u32) -> @builtin(position) vec4<f32> {
    return view.clip_from_world * vec4(posed(pose, index).position, 1.0);
}
