// Each pixel takes the mean of whichever of the four (r+1)² boxes with a corner on it has the least variance.
// From Kuwahara, Hachimura, Eiho and Kinoshita, "Processing of RI-Angiocardiographic Images"
// (1976).
//
// Every box serves four pixels, so it is summed once: along its rows, then down. The sums are integers, since variance
// is a small difference of large numbers and floats would lose it.

#import bevy_stylize::picture::{pixel, straight, with_alpha}
#import bevy_stylize::rounding::{int_of, texel_of, uints_of}

struct Kuwahara {
    radius: i32,
    padding: i32,
    more_padding: vec2<i32>,
}

@group(0) @binding(0) var<uniform> kuwahara: Kuwahara;
@group(0) @binding(1) var picture: texture_2d<f32>;
// The output of the previous pass.
@group(0) @binding(2) var sums: texture_2d<u32>;

// The r+1 pixels that end here: Σ red and green, Σ blue and alpha, and Σ squares.
@fragment
fn sum_rows(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    let p = texel_of(position.xy);
    let last = i32(textureDimensions(picture).x) - 1;
    // These floats hold whole numbers exactly, and add up more quickly.
    var floats = vec4(0.0);
    var squares = 0u;
    var x = p.x - kuwahara.radius;
    loop {
        let color = round(textureLoad(picture, vec2(clamp(x, 0, last), p.y), 0) * 255.0);
        floats += color;
        squares += u32(int_of(dot(color, color)));
        x += 1;
        if x > p.x {
            break;
        }
    }
    let sum = uints_of(floats);
    return vec4(sum.rb | (sum.ga << vec2(16u)), squares, 0u);
}

// The box whose bottom right corner is here: its mean as 8-bit RGB, and its spread.
@fragment
fn sum_boxes(@builtin(position) position: vec4<f32>) -> @location(0) vec2<u32> {
    let p = texel_of(position.xy);
    let last_row = i32(textureDimensions(sums).y) - 1;
    var sum = vec4(0u);
    var squares = 0u;
    var y = p.y - kuwahara.radius;
    loop {
        let row = textureLoad(sums, vec2(p.x, clamp(y, 0, last_row)), 0);
        sum += vec4(row.x & 0xffffu, row.x >> 16u, row.y & 0xffffu, row.y >> 16u);
        squares += row.z;
        y += 1;
        if y > p.y {
            break;
        }
    }
    let mean = uints_of(straight(vec4<f32>(sum)).rgbb * 255.0 + 0.5);
    // Non-negative floats sort in the same order as their bit patterns.
    return vec2(mean.r | (mean.g << 8u) | (mean.b << 16u), bitcast<u32>(spread(sum, squares)));
}

// Σ (x − mean)². The sum is first taken about an integer near the mean, where the arithmetic is exact.
fn spread(sum: vec4<u32>, squares: u32) -> f32 {
    let side = u32(kuwahara.radius) + 1u;
    let n = side * side;
    let centre = uints_of(vec4<f32>(sum) / f32(n));
    let remainder = vec4<f32>(vec4<i32>(sum) - vec4<i32>(centre * n));
    let round_centre = squares + n * dot(centre, centre) - 2u * dot(centre, sum);
    return max(f32(round_centre) - dot(remainder, remainder) / f32(n), 0.0);
}

fn calmer(best: vec2<u32>, corner: vec2<i32>) -> vec2<u32> {
    let other = textureLoad(sums, corner, 0).xy;
    return select(best, other, other.y < best.y);
}

@fragment
fn choose(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = texel_of(position.xy);
    let r = kuwahara.radius;
    var best = textureLoad(sums, p, 0).xy;
    best = calmer(best, p + vec2(r, 0));
    best = calmer(best, p + vec2(0, r));
    best = calmer(best, p + vec2(r, r));
    let mean = (vec3(best.x) >> vec3(0u, 8u, 16u)) & vec3(0xffu);
    return with_alpha(vec3<f32>(mean) / 255.0, pixel(picture, p).a);
}
