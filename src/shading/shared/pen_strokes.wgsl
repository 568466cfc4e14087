// Procedural pen strokes. Each layer of strokes is the intersection of the object with evenly spaced
// planes, so the strokes follow its form, as in an engraving. The spacing is a power of two, chosen by
// the size on screen, so moving closer only grows new strokes between the existing ones.
#define_import_path bevy_stylize::pen_strokes

#import bevy_stylize::{
    anchor::Anchor,
    noise::{hash, random},
    rounding::int_of,
}

// Lengths are logical pixels.
struct StrokeStyle {
    spacing: f32,
    thickness: f32,
    // In radians.
    angle: f32,
    wobble: f32,
}

const LAYERS: u32 = 4u;
// Each layer's rotation from the first, in radians, and how far its planes' normal leans out of the XY
// plane, so that the planes cut a form's top and sides too.
const TURNS = vec4(0.0, 1.15, 2.15, 0.5);
const LEANS = vec4(0.7, 0.05, -0.5, -0.7);
// The length of the shortest strokes, in multiples of the stroke spacing.
const STROKE_LENGTH: f32 = 14.0;
// Lighter tones widen the spacing by up to this factor, and then thin the strokes.
const SPARSEST: f32 = 2.0;

// Returns the uncovered fraction of this pixel. `tremor` offsets each layer sideways, in logical pixels.
fn pen_strokes(anchor: Anchor, pen: StrokeStyle, tone: f32, tremor: vec4<f32>) -> f32 {
    let turns = pen.angle + TURNS;
    let planes = transpose(mat3x4(-sin(turns), cos(turns), LEANS));
    let coverage = share_out(tone, pen, abs(anchor.normal * planes) * inverseSqrt(1.0 + LEANS * LEANS));
    // Reduce the wobble in dark tones, where gaps between strokes would show as blotches.
    var hand = pen;
    hand.wobble *= mix(0.4, 1.0, smoothstep(0.3, 0.85, tone));
    // The darkest tones are drawn bolder, or the paper between the strokes would be too fine to see.
    let boldness = mix(1.7, 1.0, smoothstep(0.05, 0.3, tone));
    hand.spacing *= boldness;
    hand.thickness *= boldness;
    var bare = 1.0;
    for (var i = 0u; i < LAYERS; i++) {
        // Light tones skip most layers. The blur must come first, to avoid a Mesa bug: see `hatching.wgsl`.
        if min(1.0 - anchor.blur, coverage[i]) > 1e-3 {
            bare *= 1.0 - layer(anchor, hand, planes[i], coverage[i], tremor[i], i);
        }
    }
    return bare;
}

// Splits the ink between the layers, so that together they leave the fraction `tone` uncovered. Each
// layer is filled before the next begins. A layer is skipped where the surface is parallel to its
// planes, since its strokes would close into rings there.
fn share_out(tone: f32, pen: StrokeStyle, alignment: vec4<f32>) -> vec4<f32> {
    let fitness = 1.0 - smoothstep(vec4(0.88), vec4(0.97), alignment);
    let room = min(pen.thickness / pen.spacing, 0.6) * fitness;
    var left = max(tone, 1e-3);
    var bare = vec4(1.0);
    for (var i = 0u; i < LAYERS; i++) {
        let share = max(left, 1.0 - room[i]);
        // Direct3D's older compiler (FXC) cannot write to a dynamically indexed vector component.
        bare = select(bare, vec4(share), vec4(0u, 1u, 2u, 3u) == vec4(i));
        left /= share;
    }
    // Once all the layers are full, the remaining ink thickens the strokes.
    return 1.0 - bare * pow(vec4(left), fitness / dot(fitness, vec4(1.0)));
}

fn layer(anchor: Anchor, pen: StrokeStyle, across: vec3<f32>, coverage: f32, tremor: f32, index: u32) -> f32 {
    let per_pixel = max(length(vec2(dot(anchor.dx, across), dot(anchor.dy, across))), anchor.size * 0.05);
    let spacing = pen.spacing * clamp(pen.thickness / pen.spacing / max(coverage, 1e-4), 1.0, SPARSEST);
    let level = log2(per_pixel * spacing);
    let period = exp2(floor(level));
    let frequency = exp2(-floor(level));
    let gap = period / per_pixel;

    // Every other line is still growing. The lines are widened to keep the total coverage constant.
    let growth = smoothstep(0.2, 1.0, 1.0 - fract(level));
    let width = coverage * gap * 2.0 / (1.0 + growth) * anchor.sharpness;
    let x = (dot(anchor.position, across) + tremor * anchor.size) * frequency;
    let along = dot(anchor.position, cross(across, vec3(0.3, 0.45, 1.0))) * frequency * (1.0 / STROKE_LENGTH);
    let usual_lengths = gap / pen.spacing;

    // The pixel lies between an even line and an odd line. The odd one is the one that is growing.
    var ink = 0.0;
    for (var parity = 0; parity < 2; parity++) {
        let line = int_of(x) + ((int_of(x) ^ parity) & 1);
        // A line's stroke length is set by the period at which the line first appeared, so its strokes
        // stay in place at any zoom.
        let age = select(select(f32(line & -line), 1e9, line == 0), 1.0, parity == 1);
        let seed = hash(bitcast<u32>(f32(line) * period) + index);
        let phase = along / age + random(seed).x;
        let presence = select(1.0, growth, parity == 1);
        let luck = random(seed + bitcast<u32>(int_of(phase)));
        let shape = stroke(fract(phase), clamp(age * usual_lengths, 1.0, 1e3), luck, presence, pen.wobble);
        let distance = abs((x - f32(line)) * gap - shape.y * pen.spacing);
        ink += box_filtered(distance * anchor.sharpness, shape.x * width);
    }
    return saturate(ink);
}

// Returns a stroke's width at `t` along it, relative to the mean, and its sideways drift. The stroke
// gets shorter and thinner as `presence` falls to 0. A stroke that is `long` times the usual length
// still tapers over the usual distance, or it would leave a pale streak.
fn stroke(t: f32, long: f32, luck: vec4<f32>, presence: f32, wobble: f32) -> vec2<f32> {
    let loose = min(2.0 * wobble, 1.0);
    let brevity = 1.0 / long;
    let reach = sqrt(presence) * (1.0 - 0.1 * loose * luck.x * brevity);
    let u = (2.0 * t - 1.0 - (1.0 - reach) * (2.0 * luck.y - 1.0)) / max(reach, 1e-4);
    // A pen lands firmly and lifts off slowly.
    let taper = saturate((1.0 + u) * 12.0 * long) * saturate((1.0 - u) * 2.5 * long);
    let broken = taper / ((1.0 - 0.12 * brevity) * (1.0 - 0.05 * loose * brevity));
    let pressure = 1.0 + 0.35 * loose * (luck.z - 0.5);
    let width = pressure * mix(sqrt(presence), broken, loose) * sqrt(presence);
    let drift = (luck.w - 0.5) * (2.0 * t - 1.0) * 0.5 + (luck.y - 0.5) * 0.15;
    return vec2(width, drift * wobble);
}

// How much of a pixel a line covers, at `distance` from its centre.
fn box_filtered(distance: f32, width: f32) -> f32 {
    return saturate(min(distance + 0.5, width / 2.0) - max(distance - 0.5, -width / 2.0));
}
