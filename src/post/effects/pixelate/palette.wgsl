// Colour quantisation, with the ordered dither of Bryce Bayer (1973). A dithered colour is a pattern of the pair that
// mixes nearest to it, an idea of Joel Yliluoma's. Mapping blue noise to a sphere round the camera is Lucas Pope's, for
// Return of the Obra Dinn (2017).

#import bevy_stylize::{
    color::{encode, luma},
    pixelate::blocks::{Grid, middle_of},
    picture::{pixel, pixel_bytes, straight, with_alpha},
    rounding::texel_of,
}

struct Palette {
    colors: array<vec4<u32>, 64>,
    layout_of_blocks: Grid,
    count: u32,
    dither: f32,
    has_moved: u32,
    has_lines: u32,
    rays: mat4x4<f32>,
    noise: vec4<f32>,
}

@group(0) @binding(96) var<uniform> palette: Palette;
// For `from_strip`, the palette image. Otherwise, the dither offsets of moving objects.
@group(0) @binding(97) var source: texture_2d<f32>;
@group(0) @binding(98) var unlined: texture_2d<f32>;
@group(0) @binding(99) var blue_noise: texture_2d<f32>;
@group(0) @binding(100) var swatches: texture_2d<f32>;

// The penalty for dithering between two distant colours, which looks noisy.
const NOISE_COST: f32 = 0.2;

@fragment
fn from_list(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let index = u32(position.x);
    let bytes = vec4(palette.colors[index / 4u][index % 4u]) >> vec4(0u, 8u, 16u, 24u);
    return vec4<f32>(bytes & vec4(0xffu)) / 255.0;
}

@fragment
fn from_strip(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let size = vec2<f32>(textureDimensions(source));
    let place = vec2(position.x / f32(palette.count), 0.5);
    return vec4(encode(pixel(source, vec2<i32>(select(place, place.yx, size.y > size.x) * size)).rgb), 1.0);
}

// The sphere is mapped as an equi-angular cube map.
fn noise_at(position: vec2<f32>) -> f32 {
    let way = (palette.rays * vec4(position, 1.0, 0.0)).xyz;
    let size = abs(way);
    let face = select(select(way.xzy, way.xyz, size.z > size.y), way.zyx, size.x > max(size.y, size.z));
    let on_ball = atan(face.xy / abs(face.z)) * palette.noise.y;
    let place = select(position + vec2<f32>(palette.layout_of_blocks.phase), on_ball, palette.noise.y > 0.0);
    return (textureLoad(blue_noise, texel_of(place) & vec2(63), 0).r * 255.0 + 0.5) / 256.0;
}

// The dither threshold: how far towards the next colour a block must be to take that colour.
fn threshold(own: vec4<f32>, position: vec2<f32>) -> f32 {
    let tag = pixel_bytes(source, middle_of(palette.layout_of_blocks, vec2<i32>(position))).x * palette.has_moved;
    let carried = vec2(tag, tag >> 2u) & vec2(3u);
    let p = vec2<u32>(position) + palette.layout_of_blocks.phase + carried;
    let crossed = p.x ^ p.y;
    let rank = ((crossed & 1u) << 3u) | ((p.y & 1u) << 2u) | (crossed & 2u) | ((p.y & 2u) >> 1u);
    // A pattern would break a line into dashes.
    let is_line = distance(own, pixel(unlined, vec2<i32>(position))) * f32(palette.has_lines) > 0.01;
    var bar = (f32(rank) + 0.5) / 16.0;
    if palette.noise.x > 0.0 {
        bar = noise_at(position);
    }
    return mix(0.5, bar, palette.dither * f32(!is_line));
}

fn levels(own: vec4<f32>, position: vec2<f32>) -> vec4<f32> {
    let steps = f32(palette.count - 1u);
    return with_alpha(floor(straight(own) * steps + 1.0 - threshold(own, position)) / steps, own.a);
}

// A space in which brightness counts for more than hue, as it does to the eye.
fn as_seen(color: vec3<f32>) -> vec3<f32> {
    return vec3(luma(color), (color.rb - luma(color)) * vec2(0.65, 0.45));
}

fn swatch(index: u32) -> vec3<f32> {
    return textureLoad(swatches, vec2(index, 0u), 0).rgb;
}

fn nearest_to(wanted: vec3<f32>) -> vec3<f32> {
    var best = vec4(1e9);
    for (var i = 0u; i < palette.count; i++) {
        let color = swatch(i);
        let miss = distance(as_seen(color), wanted);
        best = select(best, vec4(color, miss), miss < best.w);
    }
    return best.rgb;
}

// The colour to mix into `first`, and its share.
fn partner_of(first: vec3<f32>, wanted: vec3<f32>) -> vec4<f32> {
    let lack = wanted - as_seen(first);
    var best = vec4(first, 0.0);
    var least = dot(lack, lack);
    for (var i = 0u; i < palette.count; i++) {
        let color = swatch(i);
        let way = as_seen(color - first);
        let share = saturate(dot(lack, way) / max(dot(way, way), 1e-9));
        let miss = lack - share * way;
        let cost = dot(miss, miss) + NOISE_COST * share * share * dot(way, way) * length(way);
        best = select(best, vec4(color, share), cost < least);
        least = min(least, cost);
    }
    return best;
}

fn nearest(own: vec4<f32>, position: vec2<f32>) -> vec4<f32> {
    let wanted = as_seen(straight(own));
    let first = nearest_to(wanted);
    let partner = partner_of(first, wanted);
    // The lighter colour always takes the same cells of the pattern, so there is no seam where the two swap roles.
    let bar = threshold(own, position);
    let takes_partner = partner.w > select(1.0 - bar, bar, luma(partner.rgb) > luma(first));
    return with_alpha(select(first, partner.rgb, takes_partner), own.a);
}
