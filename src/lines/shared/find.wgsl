// Finds the edges that pass between the four pixels round each pixel corner. The result, a seed,
// holds how much edge there is (red), that times the line's opacity (green), and the line's
// width as a share of the widest (blue). `draw.wgsl` turns seeds into lines.

#import bevy_stylize::{
    color::{encode, max_channel},
    internal::depth::{depth_slope, load_depth, normal_of_slope},
    internal::line::{strength_at, style, width_at},
    internal::scene_depth::{depth_texture, sample_count, sample_position, scene_depth},
    internal::screen::{pixel_size, to_ndc, unproject, view, within_view},
}

// One over the thresholds of depth, normals and colour; 0 for a test that is off.
@group(0) @binding(2) var<uniform> sensitivity: vec4<f32>;
@group(1) @binding(0) var colors: texture_2d<f32>;
#ifdef MULTISAMPLED
@group(1) @binding(2) var normals: texture_multisampled_2d<f32>;
@group(1) @binding(3) var excluded_depth: texture_multisampled_2d<f32>;
#else
@group(1) @binding(2) var normals: texture_2d<f32>;
@group(1) @binding(3) var excluded_depth: texture_2d<f32>;
#endif

// A normal map or a coarse mesh tilts the tangent plane. A step along the surface may leave it
// by this share of its length.
const TILT: f32 = 0.12;

// A thin line reaches full strength this far over its threshold. A wide one, which would show as
// a smudge, does so sooner.
const DOUBT: f32 = 0.15;

struct Probe {
    depth: f32,
    // In view space, with the clip position's w.
    point: vec4<f32>,
    normal: vec3<f32>,
    color: vec3<f32>,
    is_excluded: bool,
}

fn probe(unclamped: vec2<i32>, sample: i32) -> Probe {
    let pixel = within_view(unclamped);
    var at: Probe;
    at.depth = scene_depth(pixel, sample);
    at.point = unproject(vec2<f32>(pixel) + sample_position(sample), at.depth);
#ifdef PREPASS_NORMALS
    at.normal = (view.view_from_world * vec4(textureLoad(normals, pixel, sample).xyz * 2.0 - 1.0, 0.0)).xyz;
#else
    if at.depth > 0.0 {
        let ndc = vec3(to_ndc(vec2<f32>(pixel) + sample_position(sample)), at.depth);
        let slope = depth_slope(depth_texture, pixel, sample, view.main_pass_viewport);
        at.normal = normal_of_slope(slope, ndc, view.main_pass_viewport.zw, view.clip_from_view);
    }
#endif
#ifdef COLOR
    at.color = encode(saturate(textureLoad(colors, pixel, 0).rgb));
#endif
#ifdef EXCLUDES
    // The excluded mesh is what shows here if it is at the same depth.
    let excluded = load_depth(excluded_depth, pixel, sample);
    let gap = unproject(vec2<f32>(pixel), excluded).z - at.point.z;
    at.is_excluded = excluded > 0.0 && abs(gap) < pixel_size(at.point.w);
#endif
    return at;
}

// How sure it is that an edge passes between two neighbours. The nearer one owns it. An edge
// that is barely over its threshold fades, where a yes or no would break it into specks.
fn edge_between(a: Probe, b: Probe) -> f32 {
    let a_is_nearer = a.depth >= b.depth;
    let is_sky = vec2(a.depth, b.depth) <= vec2(0.0);

    // How far each lies from the other's tangent plane. On a flat floor that is 0 at any angle.
    let stride = b.point.xyz - a.point.xyz;
    let apart = max(abs(dot(stride, a.normal)), abs(dot(stride, b.normal))) - TILT * length(stride);
    let gap = select(apart / pixel_size(min(a.point.w, b.point.w)), 1e6, any(is_sky));
    let fold = select(distance(a.normal, b.normal), 0.0, any(is_sky));
    let contrast = max_channel(abs(a.color - b.color));

    let excess = max_channel(vec3(gap, fold, contrast) * sensitivity.xyz) - 1.0;
    let is_left_out = all(is_sky) || select(b.is_excluded, a.is_excluded, a_is_nearer);
    return select(saturate(excess * max(style.pixel_width / 2.0, 1.0) / DOUBT), 0.0, is_left_out);
}

// x is the length of edge in this square, y that times its strength, and z the nearest depth.
fn measure(corner: vec2<i32>, samples: vec4<i32>) -> vec3<f32> {
    let a = probe(corner, samples.x);
    let b = probe(corner + vec2(1, 0), samples.y);
    let c = probe(corner + vec2(0, 1), samples.z);
    let d = probe(corner + vec2(1, 1), samples.w);
    let sides = vec4(edge_between(a, b), edge_between(a, c), edge_between(c, d), edge_between(b, d));
    let crossed = ceil(sides);
    let amount = min(length(crossed.xy + crossed.zw) / 2.0, 1.0);
    let strength = max(max_channel(sides.xyz), sides.w);
    return vec3(amount, amount * strength, max(max(a.depth, b.depth), max(c.depth, d.depth)));
}

// With MSAA, a first look at the outermost samples rules out most pixels. The others are measured
// once for each sample, which is what makes the line smooth.
fn measure_samples(corner: vec2<i32>) -> vec3<f32> {
    let count = sample_count();
    var samples = vec4(0, 1, 2, 3) & vec4(count - 1);
    var next = 0;
    var sum = vec3(0.0);
    loop {
        let found = measure(corner, samples);
        sum = vec3(sum.xy + found.xy * f32(next > 0), max(sum.z, found.z));
        if next == count || (next == 0 && found.x == 0.0) {
            break;
        }
        samples = vec4(next);
        next += 1;
    }
    return vec3(sum.xy / f32(count), sum.z);
}

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
#ifdef MULTISAMPLED
    let found = measure_samples(vec2<i32>(position.xy));
#else
    let found = measure(vec2<i32>(position.xy), vec4(0));
#endif
    // The texture is cleared, and most of it can stay so.
    if found.x <= 0.0 {
        discard;
    }
    let owner = unproject(position.xy, found.z);
    let width = width_at(owner.w);
    let opacity = strength_at(length(owner.xyz)) * min(width / 2.0, 1.0);
    return vec4(found.x, found.y * opacity, width / style.widest, 0.0);
}
