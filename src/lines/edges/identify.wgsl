// Draws what `ids.wgsl` reads, at the samples where a mesh is what the scene shows.

#import bevy_stylize::color::max_channel
#import bevy_stylize::{
    depth::load_depth,
    internal::ids::{Identity, pack_identity},
    noise::hash,
    internal::posed::{face_colors, face_vertices, posed, tags_of},
    internal::scene_depth::{sample_count, sample_position, scene_depth},
    internal::screen::{nearer, nearer_clip, pixel_size, view},
}

// See `ids.rs`.
struct Marking {
    ink: vec4<f32>,
    counts: vec2<u32>,
    width: f32,
    paint_threshold: f32,
}

@group(0) @binding(2) var<uniform> marking: Marking;
#ifdef MULTISAMPLED
@group(1) @binding(0) var traced_depth: texture_multisampled_2d<f32>;
#else
@group(1) @binding(0) var traced_depth: texture_2d<f32>;
#endif

// How far a vertex may be from where Bevy put it, in the size of a pixel.
const ROUNDING: f32 = 0.02;

struct Point {
    @builtin(position) position: vec4<f32>,
    @location(0) @interpolate(flat) number: u32,
#ifdef PAINTED
    @location(1) @interpolate(flat) colors: vec3<u32>,
    @location(2) shares: vec3<f32>,
#endif
}

struct Marked {
    @location(0) texel: vec4<u32>,
#ifdef MULTISAMPLED
    @builtin(sample_mask) samples: u32,
#endif
}

fn number_of(tags: vec2<u32>) -> u32 {
    let counted = tags * marking.counts;
    return 1u + hash(counted.x | (counted.y << 16u)) % 0xffffu;
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) pose: u32) -> Point {
    var out: Point;
#ifdef PAINTED
    let is_own = vec3(index % 3u) == vec3(0u, 1u, 2u);
    let world = posed(pose, dot(face_vertices(index / 3u), vec3<u32>(is_own))).position;
    out.colors = face_colors(index / 3u);
    out.shares = vec3<f32>(is_own);
#else
    let world = posed(pose, index).position;
#endif
    out.position = view.clip_from_world * vec4(world, 1.0);
#ifndef TESTED
    // Far from the origin, a position has fewer digits to spare.
    let slack = ROUNDING + 5e-7 * length(world) / max(abs(pixel_size(out.position.w)), 1e-4);
    out.position = nearer_clip(out.position, slack);
#endif
    out.number = number_of(tags_of(pose));
    return out;
}

fn paint_at(bytes: u32) -> vec3<f32> {
    return vec3<f32>((vec3(bytes) >> vec3(0u, 8u, 16u)) & vec3(255u)) / 255.0;
}

// The colour with the largest share. Those that are alike count together, so that a change runs
// straight across a face.
fn paint_of(colors: vec3<u32>, shares: vec3<f32>) -> vec3<f32> {
    let a = paint_at(colors.x);
    let b = paint_at(colors.y);
    let c = paint_at(colors.z);
    let steps = vec3(max_channel(abs(a - b)), max_channel(abs(b - c)), max_channel(abs(c - a)));
    let is_like_next = step(steps, vec3(marking.paint_threshold));
    let sums = shares + shares.yzx * is_like_next + shares.zxy * is_like_next.zxy + 0.001 * shares;
    return select(select(c, b, sums.y > sums.z), a, sums.x >= max(sums.y, sums.z));
}

fn marked(number: u32, paint: vec3<f32>, samples: u32) -> Marked {
    var out: Marked;
    out.texel = pack_identity(Identity(number, paint, marking.width >= 0.0, marking.ink, marking.width));
#ifdef MULTISAMPLED
    out.samples = samples;
#endif
    return out;
}

fn is_shown(pixel: vec2<f32>, sample: i32, depth: f32, slack: f32) -> bool {
    let allowed = nearer(pixel, depth, 4.0 * ROUNDING) - depth + slack + 1e-6 * depth;
    return depth > 0.0 && abs(scene_depth(vec2<i32>(pixel), sample) - depth) <= allowed;
}

@fragment
fn fragment(in: Point) -> Marked {
    var paint = vec3(1.0);
#ifdef PAINTED
    paint = paint_of(in.colors, in.shares);
#endif
    var samples = 0u;
#ifdef TESTED
    let slope = vec2(dpdx(in.position.z), dpdy(in.position.z));
    for (var i = 0; i < sample_count(); i++) {
        let depth = in.position.z + dot(slope, sample_position(i) - 0.5);
        samples |= u32(is_shown(in.position.xy, i, depth, 0.1 * length(slope))) << u32(i);
    }
    if samples == 0u {
        discard;
    }
#endif
    return marked(in.number, paint, samples);
}

// The meshes of one trace cannot be told apart.
@fragment
fn traced(@builtin(position) position: vec4<f32>) -> Marked {
    var samples = 0u;
    for (var i = 0; i < sample_count(); i++) {
        samples |= u32(is_shown(position.xy, i, load_depth(traced_depth, vec2<i32>(position.xy), i), 0.0)) << u32(i);
    }
    if samples == 0u {
        discard;
    }
    return marked(number_of(vec2(1u)), vec3(1.0), samples);
}
