// The hand-drawn variation along a stroke, and the textures of pen, pencil, brush and image strokes.
#define_import_path bevy_stylize::internal::pens

#import bevy_stylize::{color::{encode, luma}, noise::{flat_noise, hash, random}, picture::tiled}
#import bevy_stylize::rounding::texel_of

@group(1) @binding(3) var stroke_image: texture_2d<f32>;

// Two parameterisations of a stroke, which are cross-faded.
struct Measure {
    // The position along the stroke, in periods.
    along: vec2<f32>,
    // Each parameterisation repeats after this many periods.
    periods: vec2<f32>,
    seeds: vec2<u32>,
    // The weight of the second parameterisation.
    blend: f32,
}

// Four channels of value noise from -1 to 1, periodic in x.
fn looped_noise(p: vec2<f32>, period: f32, seed: u32) -> vec4<f32> {
    let cell = floor(p);
    let columns = vec2<u32>(texel_of(fract((cell.x + vec2(0.5, 1.5)) / period) * period)) + hash(seed);
    let rows = bitcast<vec2<u32>>(texel_of(cell.yy) + vec2(0, 1)) * 19349663u;
    let t = smoothstep(vec2(0.0), vec2(1.0), p - cell);
    let upper = mix(random(columns.x + rows.x), random(columns.y + rows.x), t.x);
    let lower = mix(random(columns.x + rows.y), random(columns.y + rows.y), t.x);
    return 2.0 * mix(upper, lower, t.y) - 1.0;
}

// Noise with `features` cells per period along the stroke, and one cell per unit of `side` across it.
fn stroke_noise(measure: Measure, features: f32, side: f32, salt: u32) -> vec4<f32> {
    let one = looped_noise(vec2(measure.along.x * features, side), measure.periods.x * features, measure.seeds.x + salt);
    let other = looped_noise(vec2(measure.along.y * features, side), measure.periods.y * features, measure.seeds.y + salt);
    return mix(one, other, measure.blend);
}

// The hand's variation, from -1 to 1: the offset in x and y, the pressure, and the brush's wetness.
fn hand_at(measure: Measure) -> vec4<f32> {
    return stroke_noise(measure, 2.0, 0.0, 0u);
}

// Ink comes from the image's alpha if its first texel is transparent, and otherwise from its darkness. The image may be
// far larger than the stroke and have no mip levels, so four taps are averaged across a pixel's width.
fn image_ink(along: f32, side: f32, width: f32) -> f32 {
    let size = vec2<f32>(textureDimensions(stroke_image));
    let has_alpha = textureLoad(stroke_image, vec2(0), 0).a < 0.5;
    var sum = 0.0;
    for (var i = -1.5; i < 2.0; i += 1.0) {
        let row = clamp((0.5 - side / 2.0 + i / (4.0 * max(width, 1.0))) * size.y, 0.5, size.y - 0.5);
        let texel = tiled(stroke_image, vec2(along * size.x, row));
        sum += texel.a * select(1.0 - luma(encode(texel.rgb)), 1.0, has_alpha);
    }
    return sum / 4.0;
}

// `side` runs from -1 to 1 across the stroke. `widths` are the pen's and the stroke's here, and
// `paper` is a place on the sheet, all in logical pixels. `touch` is the pressure and the wetness.
fn pen_ink(measure: Measure, side: f32, widths: vec2<f32>, touch: vec2<f32>, paper: vec2<f32>) -> f32 {
#ifdef IMAGE
    let blend = smoothstep(0.4, 0.6, measure.blend);
    return mix(image_ink(measure.along.x, side, widths.y), image_ink(measure.along.y, side, widths.y), blend);
#else ifdef PENCIL
    // Graphite catches on the paper's peaks, and reaches its valleys only under pressure.
    let tooth = flat_noise(paper / 1.3, 0.0).x;
    return saturate(0.25 + 0.6 * touch.x + 0.45 * tooth - 0.2 * side * side);
#else ifdef BRUSH
    // As a brush dries, its bristles part, from the sides inwards. A thin stroke has no room for that.
    let bristles = stroke_noise(measure, 3.0, side * clamp(widths.x / 2.5, 1.5, 6.0), 16u).x;
    let tooth = flat_noise(paper / 2.0, 0.0).x;
    let wet = 0.7 + 0.9 * touch.y + 0.8 * bristles + 0.25 * tooth - 0.6 * side * side;
    return mix(1.0, smoothstep(-0.15, 0.25, wet), saturate(widths.y / 2.0 - 0.6));
#else
    return 1.0;
#endif
}
