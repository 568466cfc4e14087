// Puts a layer of highlights on the finished picture.

#import bevy_stylize::{internal::screen::view, picture::blended}

// Below 1 where the main pass is drawn small.
@group(0) @binding(2) var<uniform> resolution: vec4<f32>;
@group(1) @binding(0) var layer: texture_2d<f32>;

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return blended(layer, view.viewport.xy + (position.xy - view.viewport.xy) * resolution.x);
}
