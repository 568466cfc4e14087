// Bevy's `LensDistortion` cannot serve here: it works in UV space, so its bulge is as wide as the
// window, has creases along the axes, and reaches into other viewports.

#import bevy_stylize::picture::{blended, with_alpha}

struct Fisheye {
    border: vec4<f32>,
    size: vec2<f32>,
    // The angle from the axis that the corners are taken to lie at; 0 bends nothing.
    angle: f32,
    zoom: f32,
}

@group(0) @binding(0) var<uniform> fisheye: Fisheye;
@group(0) @binding(1) var picture: texture_2d<f32>;

// An equidistant projection: the distance from the centre grows with the angle, where the
// camera's grows with its tangent. At a zoom of 1 the corners stay in place.
fn unbent(p: vec2<f32>) -> vec2<f32> {
    let centre = fisheye.size / 2.0;
    let offset = (p - centre) / fisheye.zoom;
    let angle = clamp(length(offset) / length(centre) * fisheye.angle, 1e-3, 1.57);
    let stretch = tan(angle) / angle * fisheye.angle / max(tan(fisheye.angle), 1e-6);
    return centre + offset * select(stretch, 1.0, fisheye.angle < 1e-3);
}

@fragment
fn bend(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let source = unbent(position.xy);
    let half_size = fisheye.size / 2.0;
    let outside = saturate((abs(source - half_size) - half_size) / max(fwidth(source), vec2(1e-3)));
    let border = with_alpha(fisheye.border.rgb, fisheye.border.a);
    return mix(blended(picture, source), border, max(outside.x, outside.y));
}
