// A height field lights the sheet and nudges the picture, as in Montesdeoca, Seah, Rall and
// Benvenuti, "Art-directed watercolor stylization of 3D animations in real-time" (2017).

#import bevy_stylize::{
    color::{encode, luma},
    rounding::texel_of,
    picture::{blended, pixel, straight, tiled, with_alpha},
}

struct Paper {
    tint: vec3<f32>,
    grain: f32,
    relief: f32,
    roughness: f32,
    bump_step: f32,
    photo_step: f32,
    ruling: vec4<f32>,
    ruling_size: f32,
    ruling_width: f32,
}

@group(0) @binding(112) var<uniform> paper: Paper;
@group(0) @binding(113) var photo: texture_2d<f32>;
@group(0) @binding(114) var bumps: texture_2d<f32>;
@group(0) @binding(115) var picture: texture_2d<f32>;

// A scan of paper varies by a few percent, and the bumps should fill their range.
const PHOTO_CONTRAST: f32 = 6.0;

fn photo_at(p: vec2<f32>) -> vec3<f32> {
    return encode(tiled(photo, p / max(paper.photo_step, 1e-3)).rgb);
}

// Derives a height map from a photo: how much lighter each texel is than its surroundings.
@fragment
fn measure(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = position.xy;
    let reach = vec2(2.0 * max(paper.photo_step, 1.0), 0.0);
    let before = vec2(luma(photo_at(p - reach)), luma(photo_at(p - reach.yx)));
    let after = vec2(luma(photo_at(p + reach)), luma(photo_at(p + reach.yx)));
    let height = luma(photo_at(p)) - dot(before + after, vec2(0.25));
    return 0.5 + PHOTO_CONTRAST * vec4(height, (after - before) / 4.0, height);
}

fn is_ruled(p: vec2<f32>, squares: f32) -> bool {
    return any(p % (squares * paper.ruling_size) < vec2(paper.ruling_width));
}

fn surface_at(p: vec2<f32>) -> vec4<f32> {
    return tiled(bumps, p / paper.bump_step) * 2.0 - 1.0;
}

fn on_sheet(paint: vec3<f32>, p: vec2<f32>, surface: vec4<f32>) -> vec3<f32> {
    let ruled = (f32(is_ruled(p, 1.0)) + f32(is_ruled(p, 5.0))) / 2.0;
    let color = mix(paint, paper.ruling.rgb, ruled * paper.ruling.a);
    let caught = 1.0 - paper.grain * (0.3 * surface.w + 0.6 * max(surface.w - 0.3, 0.0));
    var sheet = paper.tint;
    if paper.photo_step > 0.0 {
        sheet *= photo_at(p);
    }
    let light = 1.0 + paper.relief * 0.22 * (surface.y + surface.z);
    return saturate(mix(vec3(1.0), color, caught) * sheet * light);
}

// With no roughness, a pixel needs only its own colour.
fn lay_flat(own: vec4<f32>, position: vec2<f32>) -> vec4<f32> {
    return with_alpha(on_sheet(straight(own), position, surface_at(position)), own.a);
}

@fragment
fn lay(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = position.xy;
    let surface = surface_at(p);
    let own = pixel(picture, texel_of(p));
    // Where the displaced sample is transparent, fall back on the pixel's own colour.
    let nudged = blended(picture, p + surface.yz * 2.0 * paper.roughness);
    return with_alpha(on_sheet(straight(nudged + own * (1.0 - nudged.a)), p, surface), own.a);
}
