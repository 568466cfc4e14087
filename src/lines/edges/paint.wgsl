// Draws a mesh's vertex colours without interpolation, so that each change of colour is a hard step.

#import bevy_stylize::{
    color::max_channel,
    internal::posed::{face_colors, face_vertices, posed},
    internal::screen::{nearer_clip, pixel_size, view},
}

@group(0) @binding(2) var<uniform> threshold: vec4<f32>;

// A depth bias, in pixel widths, for how far a vertex may be from where Bevy's vertex stage put it.
const ROUNDING: f32 = 0.02;

struct Point {
    @builtin(position) position: vec4<f32>,
    @location(0) @interpolate(flat) colors: vec3<u32>,
    @location(1) shares: vec3<f32>,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) pose: u32) -> Point {
    let is_own = vec3(index % 3u) == vec3(0u, 1u, 2u);
    let world = posed(pose, dot(face_vertices(index / 3u), vec3<u32>(is_own))).position;
    let clip = view.clip_from_world * vec4(world, 1.0);
    // Far from the origin, floats are less precise and need more bias.
    let slack = ROUNDING + 5e-7 * length(world) / max(abs(pixel_size(clip.w)), 1e-4);
    return Point(nearer_clip(clip, slack), face_colors(index / 3u), vec3<f32>(is_own));
}

fn paint_at(bytes: u32) -> vec3<f32> {
    return vec3<f32>((vec3(bytes) >> vec3(0u, 8u, 16u)) & vec3(255u)) / 255.0;
}

// Picks the colour with the largest barycentric weight. Similar colours pool their weights, so that a boundary runs
// straight across a face.
@fragment
fn fragment(in: Point) -> @location(0) vec4<f32> {
    let a = paint_at(in.colors.x);
    let b = paint_at(in.colors.y);
    let c = paint_at(in.colors.z);
    let steps = vec3(max_channel(abs(a - b)), max_channel(abs(b - c)), max_channel(abs(c - a)));
    let is_like_next = step(steps, threshold.xxx);
    let sums = 1.001 * in.shares + in.shares.yzx * is_like_next + in.shares.zxy * is_like_next.zxy;
    return vec4(select(select(c, b, sums.y > sums.z), a, sums.x >= max(sums.y, sums.z)), 1.0);
}
