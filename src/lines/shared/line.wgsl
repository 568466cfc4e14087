// The style that all lines share. Lengths on screen are physical pixels.
#define_import_path bevy_stylize::internal::line

#import bevy_stylize::internal::{noise::value_noise, screen::pixel_size}

// See `view.rs`.
struct LineStyle {
    color: vec4<f32>,
    fog: vec4<f32>,
    fog_opacity: f32,
    pixel_width: f32,
    world_width: f32,
    widest: f32,
    fade: vec2<f32>,
    wobble: f32,
    wobble_length: f32,
    wobble_seed: f32,
    clearance: f32,
}

@group(0) @binding(1) var<uniform> style: LineStyle;

fn width_at(w: f32) -> f32 {
    return min(style.pixel_width + style.world_width / pixel_size(w), style.widest);
}

// What distance and fog leave of a line. It fades to what is behind it, which is fogged already.
fn strength_at(distance: f32) -> f32 {
    let clear = saturate(1.0 - distance * style.fog.x - style.fog.y) * exp(-distance * (style.fog.z + distance * style.fog.w));
    return saturate(1.0 - distance * style.fade.x - style.fade.y) * mix(1.0, clear, style.fog_opacity);
}

// The line's colour, multiplied by how much it covers.
fn inked(coverage: f32) -> vec4<f32> {
    return vec4(style.color.rgb, 1.0) * style.color.a * coverage;
}

// Dashes are counted along the screen's x or y, whichever is nearer the line's `way`, so they run on
// from one segment to the next. With a `size` of 0 there are none.
fn dash(place: vec2<f32>, way: vec2<f32>, size: f32) -> f32 {
    let phase = fract(select(place.y, place.x, abs(way.x) > abs(way.y)) / max(size, 1.0));
    return select(1.0, saturate((0.3 - abs(phase - 0.5)) * size + 0.5), size > 0.0);
}

// How far the hand strays at `pixel`.
fn waver(pixel: vec2<f32>) -> vec2<f32> {
#ifdef WOBBLE
    return value_noise(vec3(pixel / style.wobble_length, style.wobble_seed)).xy * style.wobble;
#else
    return vec2(0.0);
#endif
}
