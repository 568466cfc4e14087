// Bevy's `LensDistortion` cannot serve here: it works in UV space, so its bulge is as wide as the
// window, has creases along the axes, and reaches into other viewports.

#import bevy_stylize::{
    internal::lens::{Lens, unbent},
    picture::{blended, with_alpha},
}

struct Fisheye {
    bend: Lens,
    border: vec4<f32>,
}

@group(0) @binding(0) var<uniform> fisheye: Fisheye;
@group(0) @binding(1) var picture: texture_2d<f32>;

@fragment
fn bend(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let source = unbent(fisheye.bend, position.xy);
    let half_size = fisheye.bend.viewport.zw / 2.0;
    let outside = saturate((abs(source - half_size) - half_size) / max(fwidth(source), vec2(1e-3)));
    let border = with_alpha(fisheye.border.rgb, fisheye.border.a);
    return mix(blended(picture, source), border, max(outside.x, outside.y));
}
