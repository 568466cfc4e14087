// The fog in front of the sky, which is what a mesh would have at an endless distance.

#import bevy_core_pipeline::fullscreen_vertex_shader::FullscreenVertexOutput
#import bevy_render::view::View
#import bevy_stylize::{
    backdrop::sky_direction,
    fog::{FogShape, fog_along, in_steps},
    internal::fog_colors::{at_this_hour, on_ramp},
}

// See `mod.rs`.
struct Haze {
    shape: FogShape,
    dusk: vec4<f32>,
    night: vec4<f32>,
    color_count: vec4<f32>,
    colors: array<vec4<f32>, 8>,
    sun: vec4<f32>,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<uniform> haze: Haze;

const FAR: f32 = 1e5;
// Fog with no layer would hide the whole sky. It ends at the height whose sine this is.
const HAZE_TOP: f32 = 0.3;

@fragment
fn fragment(in: FullscreenVertexOutput) -> @location(0) vec4<f32> {
    let rise = sky_direction(view.view_from_clip, view.world_from_view, view.viewport, in.uv).y;
    let low = 1.0 - saturate(rise / HAZE_TOP);
    let in_layer = fog_along(haze.shape, FAR, view.world_position.y + vec2(0.0, FAR * rise));
    let even = mix(low * low, in_layer, haze.shape.layer.z);
    let thickness = in_steps(haze.shape, even, fwidth(even));
    let at = on_ramp(thickness, haze.color_count.x);
    let noon = mix(haze.colors[u32(at.x)], haze.colors[u32(at.y)], at.z).rgb;
    return vec4(at_this_hour(noon, haze.dusk, haze.night, haze.sun), 1.0) * thickness * haze.shape.span.w;
}
