// A painted sky. Colours are mixed in sRGB, whose steps look even.

#import bevy_core_pipeline::fullscreen_vertex_shader::FullscreenVertexOutput
#import bevy_render::{maths::PI_2, view::View}
#import bevy_stylize::{backdrop::sky_direction, color::decode, noise::{STRIDES, hash, random}, rounding::{int_of, texel_of}}

// See `mod.rs`.
struct Sky {
    zenith: vec4<f32>,
    near_horizon: vec4<f32>,
    far_horizon: vec4<f32>,
    cloud: vec4<f32>,
    cloud_shade: vec4<f32>,
    ink: vec4<f32>,
    sun: vec4<f32>,
    moon: vec4<f32>,
    bands: f32,
    clouds: f32,
    drift: f32,
    sun_radius: f32,
    stars: f32,
    starlight: f32,
    scale_factor: f32,
    strength: f32,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<uniform> sky: Sky;

// The sine of the height at which the gradient has reached the zenith's colour.
const GRADIENT_TOP: f32 = 0.6;
// Clouds stand in rows, each twice as tall as the one below. In radians.
const LOWEST_ROW: f32 = 0.07;
const ROWS: f32 = 4.0;
const TALLEST_CLOUD: f32 = 0.15;
// The width of one cloud's cell, in multiples of its height.
const CLOUD_WIDTH: f32 = 3.2;
const STARS_PER_RADIAN: f32 = 40.0;
// In logical pixels.
const LINE_WIDTH: f32 = 1.1;

fn gradient(way: vec3<f32>, pixel: f32) -> vec3<f32> {
    let towards_sun = 0.5 + 0.5 * dot(way.xz, sky.sun.xz);
    let horizon = mix(sky.far_horizon.rgb, sky.near_horizon.rgb, towards_sun);
    let low = 1.0 - saturate(way.y / GRADIENT_TOP);
    let height = 1.0 - low * low;
    let x = height * sky.bands;
    let edge = 2.0 * low * sky.bands * pixel / GRADIENT_TOP + 1e-4;
    let banded = (round(x) - 1.0 + saturate((x - round(x)) / edge + 0.5)) / max(sky.bands - 1.0, 1.0);
    return mix(horizon, sky.zenith.rgb, select(height, saturate(banded), sky.bands > 0.5));
}

// The unit sphere cuts through a 3D grid, each cell of which has at most one star, near its middle.
fn starlight(way: vec3<f32>, pixel: f32) -> f32 {
    let cell = floor(way * STARS_PER_RADIAN);
    let luck = random(hash(dot(bitcast<vec3<u32>>(vec3(texel_of(cell.xy), int_of(cell.z))), STRIDES)));
    let star = normalize(cell + 0.25 + 0.5 * luck.xyz);
    let is_there = all(abs(star * STARS_PER_RADIAN - cell - 0.5) < vec3(0.38)) & (luck.w < 0.6 * sky.stars);
    let radius = (0.6 + 0.9 * luck.x * luck.x * luck.y) * sky.scale_factor;
    return f32(is_there) * saturate(radius + 0.5 - distance(way, star) / pixel) * smoothstep(0.02, 0.2, way.y);
}

// Blends a shape and its outline over the sky. `outside` is the signed distance from its edge, in pixels.
fn with_shape(behind: vec3<f32>, fill: vec3<f32>, outside: f32, opacity: f32) -> vec3<f32> {
    let width = LINE_WIDTH * sky.scale_factor;
    let line = min(saturate(0.5 * width + 0.5 - abs(outside)), width) * sky.ink.a;
    return mix(behind, mix(mix(behind, fill, saturate(0.5 - outside)), sky.ink.rgb, line), opacity);
}

fn with_sun_and_moon(behind: vec3<f32>, way: vec3<f32>, pixel: f32) -> vec3<f32> {
    let radius = sky.sun_radius;
    let shows = saturate(way.y / pixel + 0.5) * saturate(radius / pixel);
    let sunshine = mix(sky.cloud.rgb, vec3(1.0, 0.97, 0.8), 0.6);
    let from_sun = distance(way, sky.sun.xyz);
    let halo = 0.3 * saturate((1.5 * radius - from_sun) / pixel + 0.5) * sky.sun.w * shows;
    let sunny = with_shape(mix(behind, sunshine, halo), sunshine, (from_sun - radius) / pixel, sky.sun.w * shows);
    let bite = normalize(sky.moon.xyz + 0.45 * radius * vec3(sky.moon.z, 0.5, -sky.moon.x));
    let crescent = max(distance(way, sky.moon.xyz) - 0.8 * radius, 0.7 * radius - distance(way, bite));
    return with_shape(sunny, vec3(0.95, 0.94, 0.84), crescent / pixel, sky.moon.w * shows);
}

// Signed distances to a cloud (x) and to its lit part (y). A cloud is a heap of puffs on a flat
// base, and spans -1 to 1.
fn cloud_distance(p: vec2<f32>, seed: u32, light: vec2<f32>) -> vec2<f32> {
    var nearest = vec2(length(p - vec2(clamp(p.x, -0.6, 0.6), 0.06)) - 0.13);
    for (var i = 0u; i < 6u; i++) {
        let luck = random(seed + i + 1u);
        let x = (f32(i) - 2.5 + 0.5 * (luck.x - 0.5)) * 0.3;
        let radius = (0.33 - 0.22 * abs(x)) * (0.75 + 0.45 * luck.y);
        let offset = p - vec2(x, radius * (0.25 + 0.7 * luck.z * (1.0 - abs(x))));
        nearest = min(nearest, vec2(length(offset), length(offset - light * radius)) - radius);
    }
    return max(nearest, vec2(0.0, 0.07) - p.y);
}

// Mercator's projection keeps the puffs round. Two layers of rows overlap, which hides the rows.
fn with_clouds(behind: vec3<f32>, way: vec3<f32>, pixel: f32, layer: f32) -> vec3<f32> {
    let up = clamp(way.y, 0.0, 0.99);
    let height = 0.5 * log((1.0 + up) / (1.0 - up));
    let row = floor(log2(1.0 + height / LOWEST_ROW) + 0.5 * layer);
    let tall = LOWEST_ROW * exp2(row - 0.5 * layer);
    let scale = min(tall, TALLEST_CLOUD);
    let count = round(PI_2 / (CLOUD_WIDTH * scale));
    // The nearer clouds, which stand higher, pass faster.
    let turn = atan2(way.x, 1e-9 - way.z) / PI_2 - sky.drift * (1.0 + floor(0.5 * row)) + 0.37 * (row + layer);
    let along = fract(turn) * count;
    let seed = hash(u32(int_of(along) + 64 * int_of(2.0 * row + layer)));
    let luck = random(seed);
    // Clouds grow from nothing as the cover rises.
    let size = scale * (0.6 + 0.6 * luck.x) * smoothstep(0.0, 0.1, 1.1 * sky.clouds - luck.w) * f32(row < ROWS) * f32(row >= layer);
    let room = vec2(PI_2 / count - 2.2 * size, tall - 0.74 * size);
    let p = vec2((fract(along) - 0.5) * PI_2 / count, height + LOWEST_ROW - tall) - room * vec2(luck.y - 0.5, 0.15 + 0.7 * luck.z);
    var color = behind;
    if all(abs(p / size - vec2(0.0, 0.33)) < vec2(1.1, 0.45)) & (size > 0.0) & (way.y > 0.0) {
        let sideways = dot(sky.sun.xz, vec2(-way.z, way.x));
        let outside = cloud_distance(p / size, seed, vec2(0.25 * sideways, 0.4)) * size * sqrt(1.0 - up * up) / pixel;
        let fill = mix(sky.cloud.rgb, sky.cloud_shade.rgb, saturate(outside.y + 0.5));
        // Haze pales the far ones.
        color = with_shape(behind, mix(behind, fill, min(0.65 + 2.0 * height, 1.0)), outside.x, 1.0);
    }
    return color;
}

@fragment
fn fragment(in: FullscreenVertexOutput) -> @location(0) vec4<f32> {
    let way = sky_direction(view.view_from_clip, view.world_from_view, view.viewport, in.uv);
    let pixel = length(dpdy(way));
    var color = gradient(way, pixel);
    if way.y > -pixel {
        if sky.starlight > 0.0 {
            color = mix(color, vec3(1.0, 0.98, 0.9), starlight(way, pixel) * sky.starlight);
        }
        color = with_sun_and_moon(color, way, pixel);
        color = with_clouds(with_clouds(color, way, pixel, 0.0), way, pixel, 1.0);
    }
    return vec4(decode(color), 1.0) * sky.strength;
}
