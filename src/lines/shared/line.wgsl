// The style that all lines share. Lengths on screen are physical pixels.
#define_import_path bevy_stylize::internal::line

#import bevy_stylize::{fog::{Fogs, left_by_fog}, noise::flat_noise, internal::screen::pixel_size}

// Matches `LineUniform` in `view.rs`.
struct LineStyle {
    color: vec4<f32>,
    fog: Fogs,
    pixel_width: f32,
    world_width: f32,
    widest: f32,
    fade: vec2<f32>,
    wobble: f32,
    wobble_length: f32,
    wobble_seed: f32,
    clearance: f32,
    tint: vec2<f32>,
    sun: vec3<f32>,
    heaviest: f32,
    weight: vec3<f32>,
    thinning: vec2<f32>,
}

@group(0) @binding(1) var<uniform> style: LineStyle;

fn width_at(w: f32, weight: f32) -> f32 {
    return min((style.pixel_width + style.world_width / pixel_size(w)) * weight, style.widest);
}

// The factor on a line's width. `outline` is 1 on a silhouette and 0 within a shape.
fn weight_at(distance: f32, world_normal: vec3<f32>, outline: f32) -> f32 {
#ifdef WEIGHTED
    let shade = saturate(0.5 - dot(world_normal, style.sun) / max(length(world_normal), 1e-6));
    let remote = saturate(distance * style.thinning.x + style.thinning.y);
    return mix(style.weight.x, 1.0, outline) * mix(1.0, style.weight.y, shade) * mix(1.0, style.weight.z, remote);
#else
    return 1.0;
#endif
}

// A line's colour, tinted by the surface beside it.
fn tinted(own: vec4<f32>, surface: vec3<f32>) -> vec4<f32> {
    return vec4(mix(own.rgb, saturate(surface) * style.tint.y, style.tint.x), own.a);
}

// A line's opacity after distance fade and fog, at a view-space point. The scene behind it is already fogged.
fn strength_at(point: vec3<f32>) -> f32 {
    return saturate(1.0 - length(point) * style.fade.x - style.fade.y) * left_by_fog(style.fog, point);
}

// A line's colour with premultiplied alpha, scaled by its coverage.
fn inked(ink: vec4<f32>, coverage: f32) -> vec4<f32> {
    return vec4(ink.rgb, 1.0) * ink.a * coverage;
}

// The dash pattern. It is measured along screen x or y, whichever is nearer the line's direction `way`, so it continues
// from one segment to the next. A `size` of 0 gives a solid line.
fn dash(place: vec2<f32>, way: vec2<f32>, size: f32) -> f32 {
    let phase = fract(select(place.y, place.x, abs(way.x) > abs(way.y)) / max(size, 1.0));
    return select(1.0, saturate((0.3 - abs(phase - 0.5)) * size + 0.5), size > 0.0);
}

// The wobble's offset at `pixel`, in pixels.
fn waver(pixel: vec2<f32>) -> vec2<f32> {
#ifdef WOBBLE
    return flat_noise(pixel / style.wobble_length, style.wobble_seed).xy * style.wobble;
#else
    return vec2(0.0);
#endif
}
