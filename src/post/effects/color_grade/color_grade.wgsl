// Lift, gamma and gain, then saturation, then a gradient map, all on sRGB-encoded colour.

#import bevy_stylize::{color::luma, picture::{straight, with_alpha}}

struct Grade {
    lift: vec3<f32>,
    gamma: f32,
    gain: vec3<f32>,
    saturation: f32,
    stops: array<vec4<f32>, 32>,
    last_stop: u32,
}

@group(0) @binding(80) var<uniform> settings: Grade;

fn gradient(tone: f32) -> vec4<f32> {
    let place = tone * f32(settings.last_stop);
    let below = min(u32(place), settings.last_stop);
    return mix(settings.stops[below], settings.stops[min(below + 1u, settings.last_stop)], fract(place));
}

fn grade(own: vec4<f32>, position: vec2<f32>) -> vec4<f32> {
    // pow(0, n) is undefined on some GPUs.
    let curved = pow(max(straight(own), vec3(1e-30)), vec3(1.0 / settings.gamma));
    let balanced = saturate(mix(settings.lift, settings.gain, curved));
    let tone = luma(balanced);
    let color = saturate(mix(vec3(tone), balanced, settings.saturation));
    let mapped = gradient(tone);
    return with_alpha(saturate(color * (1.0 - mapped.a) + mapped.rgb), own.a);
}
