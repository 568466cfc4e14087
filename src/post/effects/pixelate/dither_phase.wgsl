#import bevy_stylize::internal::{posed::posed, reduced::{is_seen, reduced_clip}}

@group(0) @binding(2) var<uniform> phase: vec4<f32>;

@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) pose: u32) -> @builtin(position) vec4<f32> {
    return reduced_clip(posed(pose, index).position, 1.0);
}

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec2<f32> {
    if !is_seen(position, 1.0) {
        discard;
    }
    return phase.xy;
}
