// A height field lights the sheet and nudges the picture, as in Montesdeoca, Seah, Rall and
// Benvenuti, "Art-directed watercolor stylization of 3D animations in real-time" (2017).

#import bevy_stylize::{
    color::{encode, luma},
    internal::whole::texel_of,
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

@group(0) @binding(0) var<uniform> paper: Paper;
@group(0) @binding(1) var photo: texture_2d<f32>;
@group(0) @binding(2) var bumps: texture_2d<f32>;
@group(0) @binding(3) var picture: texture_2d<f32>;

// A scan of paper varies by a few percent, and the bumps should fill their range.
const PHOTO_CONTRAST: f32 = 6.0;

fn photo_at(p: vec2<f32>) -> vec3<f32> {
    return encode(tiled(photo, p / max(paper.photo_step, 1e-3)).rgb);
}

// A photo's bumps: how much lighter it is than its surroundings.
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

@fragment
fn lay(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = position.xy;
    let surface = tiled(bumps, p / paper.bump_step) * 2.0 - 1.0;
    let slope = surface.yz;
    let own = pixel(picture, texel_of(p));
    // The pixel's own colour stands in where the nudge lands on nothing.
    let nudged = blended(picture, p + slope * 2.0 * paper.roughness);
    let ruled = (f32(is_ruled(p, 1.0)) + f32(is_ruled(p, 5.0))) / 2.0;
    let color = mix(straight(nudged + own * (1.0 - nudged.a)), paper.ruling.rgb, ruled * paper.ruling.a);

    let caught = 1.0 - paper.grain * (0.3 * surface.w + 0.6 * max(surface.w - 0.3, 0.0));
    let sheet = paper.tint * select(vec3(1.0), photo_at(p), paper.photo_step > 0.0);
    let light = 1.0 + paper.relief * 0.22 * (slope.x + slope.y);
    return with_alpha(saturate(mix(vec3(1.0), color, caught) * sheet * light), own.a);
}
