#import bevy_stylize::{
    color::{decode, encode},
    flow::{TENSOR_SCALE, across, along, anisotropy},
    picture::pixel,
}

@group(0) @binding(0) var picture: texture_2d<f32>;
@group(0) @binding(1) var before: texture_2d<f32>;
@group(0) @binding(2) var<uniform> quadrant_radius: vec4<i32>;

const ELLIPSE_RADIUS: f32 = 6.0;

@fragment
fn encoded(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return vec4(encode(pixel(picture, vec2<i32>(position.xy)).rgb), 1.0);
}

// The mean, and the variance.
fn quadrant(p: vec2<i32>, way: vec2<i32>, radius: i32) -> vec4<f32> {
    let own = pixel(picture, p).rgb;
    var sum = vec4(0.0);
    for (var y = 0; y <= radius; y++) {
        for (var x = 0; x <= radius; x++) {
            let color = pixel(picture, p + way * vec2(x, y)).rgb - own;
            sum += vec4(color, dot(color, color));
        }
    }
    let mean = sum / f32((radius + 1) * (radius + 1));
    return vec4(own + mean.rgb, mean.w - dot(mean.rgb, mean.rgb));
}

fn calmer(a: vec4<f32>, b: vec4<f32>) -> vec4<f32> {
    return select(a, b, b.w < a.w);
}

@fragment
fn quadrants(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = vec2<i32>(position.xy);
    let radius = quadrant_radius.x;
    let upper = calmer(quadrant(p, vec2(-1, -1), radius), quadrant(p, vec2(1, -1), radius));
    let lower = calmer(quadrant(p, vec2(-1, 1), radius), quadrant(p, vec2(1, 1), radius));
    return vec4(decode(calmer(upper, lower).rgb), 1.0);
}

fn at(p: vec2<i32>, x: i32, y: i32) -> vec3<f32> {
    return pixel(picture, p + vec2(x, y)).rgb / 8.0;
}

fn tensor_of(p: vec2<i32>) -> vec3<f32> {
    let falling = at(p, 1, 1) - at(p, -1, -1);
    let rising = at(p, 1, -1) - at(p, -1, 1);
    let x = falling + rising + 2.0 * (at(p, 1, 0) - at(p, -1, 0));
    let y = falling - rising + 2.0 * (at(p, 0, 1) - at(p, 0, -1));
    return vec3(dot(x, x) - dot(y, y), 2.0 * dot(x, y), dot(x, x) + dot(y, y));
}

@fragment
fn tensor(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = 2 * vec2<i32>(position.xy);
    let sum = tensor_of(p) + tensor_of(p + vec2(1, 0)) + tensor_of(p + vec2(0, 1)) + tensor_of(p + 1);
    return vec4(sum / 4.0 * TENSOR_SCALE, 0.0);
}

fn blur(p: vec2<i32>, axis: vec2<i32>) -> vec4<f32> {
    var sum = vec4(0.0);
    for (var i = -4; i <= 4; i++) {
        sum += 0.204164 * exp(-f32(i * i) / 8.0) * pixel(before, p + i * axis);
    }
    return sum;
}

@fragment
fn blur_x(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return blur(vec2<i32>(position.xy), vec2(1, 0));
}

@fragment
fn blur_y(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return blur(vec2<i32>(position.xy), vec2(0, 1));
}

fn tensor_at(p: vec2<f32>) -> vec4<f32> {
    let texel = vec2<i32>(floor(p / 2.0 - 0.5));
    let t = fract(p / 2.0 - 0.5);
    let top = mix(pixel(before, texel), pixel(before, texel + vec2(1, 0)), t.x);
    return mix(top, mix(pixel(before, texel + vec2(0, 1)), pixel(before, texel + 1), t.x), t.y);
}

// For four sectors: the sums of red, green, blue and squares.
fn weighted(weights: vec4<f32>, color: vec3<f32>) -> mat4x4<f32> {
    return mat4x4(weights * color.r, weights * color.g, weights * color.b, weights * dot(color, color));
}

fn blend(sums: mat4x4<f32>, total: vec4<f32>) -> vec4<f32> {
    let mean = mat4x4(sums[0] / total, sums[1] / total, sums[2] / total, vec4(1.0));
    let variance = sums[3] / total - mean[0] * mean[0] - mean[1] * mean[1] - mean[2] * mean[2];
    return pow(max(variance, vec4(0.0)) + 1e-4, vec4(-4.0)) * mean;
}

@fragment
fn ellipse(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let flow = tensor_at(position.xy);
    let way = along(flow);
    let axes = ELLIPSE_RADIUS * pow(vec2(1.0 + anisotropy(flow)), vec2(1.0, -1.0));
    let reach = vec2<i32>(vec2(length(axes * way), length(axes * way.yx)));
    let zeta = 1.0 / ELLIPSE_RADIUS;
    var near = mat4x4<f32>();
    var far = mat4x4<f32>();
    var totals = mat2x4<f32>();
    for (var y = -reach.y; y <= reach.y; y++) {
        for (var x = -reach.x; x <= reach.x; x++) {
            let offset = vec2(f32(x), f32(y));
            let v = vec2(dot(offset, way), dot(offset, across(way))) / axes;
            if dot(v, v) < 1.0 {
                let color = pixel(picture, vec2<i32>(position.xy) + vec2(x, y)).rgb;
                let outwards = vec4(v.x, (v.x + v.y) * sqrt(0.5), v.y, (v.y - v.x) * sqrt(0.5));
                let parabola = zeta - (zeta + 0.83147) / 0.30866 * outwards.zwxy * outwards.zwxy;
                let a = max(parabola + outwards, vec4(0.0));
                let b = max(parabola - outwards, vec4(0.0));
                let scale = (1.0 - dot(v, v)) / (dot(a, a) + dot(b, b));
                near += weighted(a * a * scale, color);
                far += weighted(b * b * scale, color);
                totals += mat2x4(a * a * scale, b * b * scale);
            }
        }
    }
    let sum = blend(near, totals[0]) + blend(far, totals[1]);
    return vec4(decode(sum.rgb / sum.w), 1.0);
}
