// Maps every colour to a mix of paper and ink. A colour that is not such a mix is redrawn as ruled lines.

#import bevy_stylize::{color::luma, picture::{straight, with_alpha}}

// The colours are sRGB-encoded.
struct Monochrome {
    ink: vec3<f32>,
    density: f32,
    paper: vec3<f32>,
    spacing: f32,
    across: vec2<f32>,
    softness: f32,
}

@group(0) @binding(64) var<uniform> settings: Monochrome;

// The integral of ink from the middle of a line up to `x`. Both `x` and the lines' `width` are in spacings.
fn ink_up_to(x: f32, width: f32) -> f32 {
    return floor(x + 0.5 * width) * width + min(fract(x + 0.5 * width), width);
}

// The share of a pixel that the lines cover. Its mean is `width`.
fn ruled(p: vec2<f32>, width: f32) -> f32 {
    let x = fract(dot(p, settings.across) / settings.spacing);
    let half_pixel = 0.5 / settings.spacing;
    return (ink_up_to(x + half_pixel, width) - ink_up_to(x - half_pixel, width)) * settings.spacing;
}

fn rule(own: vec4<f32>, position: vec2<f32>) -> vec4<f32> {
    let color = straight(own);
    let to_ink = settings.ink - settings.paper;
    let inked = saturate(dot(color - settings.paper, to_ink) / max(dot(to_ink, to_ink), 1e-6));
    // Lines are blended in linear space, so their edges stray a little from a mix of sRGB values.
    let is_foreign = smoothstep(0.07, 0.14, distance(color, settings.paper + inked * to_ink));
    let tone = saturate((1.0 - luma(color)) * settings.density);
    let redrawn = mix(ruled(position, tone), tone, settings.softness);
    return with_alpha(settings.paper + mix(inked, redrawn, is_foreign) * to_ink, own.a);
}
