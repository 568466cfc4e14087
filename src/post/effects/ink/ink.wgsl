// The extended difference of Gaussians, taken across the flow and smoothed along it. From
// Winnemöller, Kyprianidis and Olsen, "XDoG: An eXtended difference-of-Gaussians compendium" (2012).

#import bevy_stylize::{
    color::luma,
    flow::{across, along, onwards},
    rounding::texel_of,
    picture::{blended, over_white, pixel, straight, with_alpha},
}

struct Ink {
    color: vec4<f32>,
    sigma: f32,
    tau: f32,
    epsilon: f32,
    phi: f32,
    smoothing: f32,
    step: f32,
    flow_step: f32,
    over_picture: u32,
}

@group(0) @binding(0) var<uniform> ink: Ink;
// The output of the previous pass.
@group(0) @binding(1) var source: texture_2d<f32>;
// The structure tensor. For `draw`, the picture.
@group(0) @binding(2) var second: texture_2d<f32>;

const K: f32 = 1.6;

// The walk along the flow takes steps of this many texels.
const STRIDE: f32 = 1.5;

fn tensor_at(p: vec2<f32>) -> vec4<f32> {
    return blended(second, p * (ink.step / ink.flow_step));
}

fn lightness(p: vec2<f32>) -> f32 {
    return luma(over_white(blended(source, p * ink.step)));
}

// D = (1 + τ)·G(σ) − τ·G(kσ)
@fragment
fn sharpen(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = position.xy;
    let way = across(along(tensor_at(p)));
    let sigmas = ink.sigma * vec2(1.0, K);
    var sums = vec2(lightness(p));
    var totals = vec2(1.0);
    for (var x = 1.0; ; x += 1.0) {
        let weights = exp(-x * x / (2.0 * sigmas * sigmas));
        sums += weights * (lightness(p + x * way) + lightness(p - x * way));
        totals += 2.0 * weights;
        if x >= 2.5 * sigmas.y {
            break;
        }
    }
    return vec4(dot(sums / totals, vec2(1.0 + ink.tau, -ink.tau)));
}

// The mean of D along the flow, both ways, with weights that fall to 0 just beyond `smoothing`.
@fragment
fn follow(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let first = along(tensor_at(position.xy));
    var headings = vec4(first, -first);
    var places = position.xyxy;
    var sum = pixel(source, texel_of(position.xy)).r;
    var total = 1.0;
    for (var walked = STRIDE; ; walked += STRIDE) {
        places += STRIDE * headings;
        let weight = max(1.0 - walked / (ink.smoothing + STRIDE), 0.0);
        sum += weight * (blended(source, places.xy).r + blended(source, places.zw).r);
        total += 2.0 * weight;
        if walked >= ink.smoothing {
            break;
        }
        headings = vec4(onwards(tensor_at(places.xy), headings.xy), onwards(tensor_at(places.zw), headings.zw));
    }
    return vec4(sum / total);
}

fn response(p: vec2<f32>, x: f32, y: f32) -> f32 {
    return blended(source, (p + vec2(x, y) / 8.0) / ink.step).r;
}

// White above ε, and 1 + tanh(φ·(D − ε)) below. Four samples make a line's sides smooth.
@fragment
fn draw(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = position.xy;
    let D = vec4(response(p, -1.0, -3.0), response(p, 3.0, -1.0), response(p, -3.0, 1.0), response(p, 1.0, 3.0));
    // Some GPUs overflow in the tanh of a large number.
    let coverage = dot(tanh(clamp(ink.phi * (ink.epsilon - D), vec4(0.0), vec4(8.0))), vec4(0.25));
    let own = pixel(second, texel_of(p));
    let ground = select(vec3(1.0), straight(own), ink.over_picture != 0u);
    return with_alpha(mix(ground, ink.color.rgb, coverage * ink.color.a), own.a);
}
