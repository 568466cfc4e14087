// An elliptical kernel, aligned with the flow, is cut into eight soft sectors. Those with least variance count most.
// From Kyprianidis, Kang and Döllner, "Image and Video Abstraction by Anisotropic Kuwahara
// Filtering" (2009), with the polynomial weights of Kyprianidis, Semmo, Kang and Döllner (2010).

#import bevy_stylize::{
    flow::{across, along, anisotropy},
    rounding::texel_of,
    picture::{blended, pixel, straight, with_alpha},
}

// Lengths are in the texels that `paint` works on, each `step` pixels wide.
struct Strokes {
    radius: f32,
    eccentricity: f32,
    sharpness: f32,
    step: f32,
    flow_step: f32,
    padding: f32,
    more_padding: vec2<f32>,
}

@group(0) @binding(0) var<uniform> strokes: Strokes;
@group(0) @binding(1) var picture: texture_2d<f32>;
// For `paint`, the structure tensor. For `enlarge`, the output of `paint`.
@group(0) @binding(2) var second: texture_2d<f32>;

// At the rim, a sector reaches 3π/16 to each side.
const COS_REACH: f32 = 0.83147;
const SIN_REACH_SQUARED: f32 = 0.30866;

// Added to every variance, so that nearly flat sectors get equal weights.
const CALM: f32 = 1e-4;

// Weighted sums for four sectors, one to a component.
struct Sums {
    // A column for each of red, green, blue and alpha.
    colors: mat4x4<f32>,
    squares: vec4<f32>,
}

fn added(sums: Sums, weights: vec4<f32>, color: vec4<f32>, square: f32) -> Sums {
    let colors = mat4x4(weights * color.r, weights * color.g, weights * color.b, weights * color.a);
    return Sums(sums.colors + colors, sums.squares + weights * square);
}

// The weights of a point of the unit disc in sectors 0 to 3, and in the four opposite them.
fn sector_weights(v: vec2<f32>) -> mat2x4<f32> {
    let overlap = 1.0 / strokes.radius;
    let diagonal = vec2(v.x + v.y, v.y - v.x) * sqrt(0.5);
    let outwards = vec4(v.x, diagonal.x, v.y, diagonal.y);
    let parabola = overlap - (overlap + COS_REACH) / SIN_REACH_SQUARED * outwards.zwxy * outwards.zwxy;
    let near = max(parabola + outwards, vec4(0.0));
    let far = max(parabola - outwards, vec4(0.0));
    // The falloff ends at 0, so no pixel pops in as the ellipse turns.
    let scale = max(1.0 - dot(v, v), 0.0) / (dot(near, near) + dot(far, far) + 1e-9);
    return mat2x4(near * near * scale, far * far * scale);
}

fn variances(sums: Sums, total: vec4<f32>) -> vec4<f32> {
    let c = sums.colors;
    let of_mean = (c[0] * c[0] + c[1] * c[1] + c[2] * c[2] + c[3] * c[3]) / total;
    return max((sums.squares - of_mean) / total, vec4(0.0)) + CALM;
}

fn blend_sectors(near: Sums, far: Sums, total: vec4<f32>) -> vec4<f32> {
    let of_near = variances(near, total);
    let of_far = variances(far, total);
    let least = min(of_near, of_far);
    let calmest = min(min(least.x, least.y), min(least.z, least.w));
    let power = vec4(strokes.sharpness / 2.0);
    return (pow(calmest / of_near, power) / total) * near.colors + (pow(calmest / of_far, power) / total) * far.colors;
}

@fragment
fn paint(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = texel_of(position.xy);
    let tensor = blended(second, position.xy * strokes.step / strokes.flow_step);
    let stretch = 1.0 + anisotropy(tensor) * strokes.eccentricity;
    let way = along(tensor);
    let to_disc = transpose(mat2x2(way / stretch, across(way) * stretch)) * (1.0 / strokes.radius);

    // Row y of the ellipse is centred on x = slant · y, and narrows towards y = height.
    let widest = inverseSqrt(dot(to_disc[0], to_disc[0]));
    let slant = -dot(to_disc[0], to_disc[1]) * widest * widest;
    let height = strokes.radius * strokes.radius / widest;

    // Each pixel of the lower half is taken with its opposite, whose weights are the same but
    // swapped. Summing their sum and their difference instead halves the work again.
    let own = pixel(picture, p);
    var total = vec4(0.125);
    var even = added(Sums(), total, 2.0 * own, 2.0 * dot(own, own));
    var odd = Sums();
    var offset = vec2(1.0, 0.0);
    var row_end = widest;
    // One flat loop over all rows, so that neighbouring pixels take about the same number of iterations.
    loop {
        let weights = sector_weights(to_disc * offset);
        let a = pixel(picture, p + texel_of(offset));
        let b = pixel(picture, p - texel_of(offset));
        even = added(even, weights[0] + weights[1], a + b, dot(a, a) + dot(b, b));
        odd = added(odd, weights[0] - weights[1], a - b, dot(a, a) - dot(b, b));
        total += weights[0] + weights[1];

        let y = offset.y + 1.0;
        let half_row = widest * sqrt(max(1.0 - y * y / (height * height), 0.0));
        let row_is_done = !(offset.x + 1.0 < row_end);
        offset = select(offset + vec2(1.0, 0.0), vec2(ceil(slant * y - half_row), y), row_is_done);
        row_end = select(row_end, slant * y + half_row, row_is_done);
        if !(offset.y < height) {
            break;
        }
    }

    let near = Sums((even.colors + odd.colors) * 0.5, (even.squares + odd.squares) * 0.5);
    let far = Sums((even.colors - odd.colors) * 0.5, (even.squares - odd.squares) * 0.5);
    return with_alpha(straight(blend_sectors(near, far, total)), own.a);
}

@fragment
fn shrink(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let centre = position.xy * strokes.step;
    let reach = vec2(strokes.step, -strokes.step) / 4.0;
    return (blended(picture, centre + reach) + blended(picture, centre - reach)
        + blended(picture, centre + reach.xx) + blended(picture, centre - reach.xx)) / 4.0;
}

fn if_alike(texel: vec2<i32>, own: vec4<f32>) -> vec4<f32> {
    let color = pixel(second, texel);
    let unlike = 0.01 + dot(color - own, color - own);
    return color / (unlike * unlike);
}

// Of the four nearest texels, those that are like the full-size pixel count most, which keeps
// edges sharp. From Kopf, Cohen, Lischinski and Uyttendaele, "Joint Bilateral Upsampling" (2007).
@fragment
fn enlarge(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let own = pixel(picture, texel_of(position.xy));
    let place = position.xy / strokes.step - 0.5;
    let texel = texel_of(place);
    let t = fract(place);
    let top = mix(if_alike(texel, own), if_alike(texel + vec2(1, 0), own), t.x);
    let bottom = mix(if_alike(texel + vec2(0, 1), own), if_alike(texel + vec2(1, 1), own), t.x);
    return with_alpha(straight(mix(top, bottom, t.y)), own.a);
}
