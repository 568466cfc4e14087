// Edge detection on the 2×2 pixels round each pixel corner. The result is a seed, which `draw.wgsl` turns into a line.
// Red is the edge's coverage, green is that times the line's opacity, and blue is the line's width as a fraction of the
// widest. Alpha is the index of the pixel and sample that own the edge, plus 128 on a deep silhouette.

#import bevy_stylize::{
    color::{encode, max_channel},
    depth::{depth_slope, load_depth, normal_of_slope},
    internal::ids::{LEFT_OUT, MASS},
    internal::line::{strength_at, style, weight_at, width_at},
    internal::scene_depth::{depth_texture, sample_count, sample_position, scene_depth},
    internal::screen::{depth_per_pixel, pixel_size, to_ndc, unproject, view, within_view},
    internal::table::table,
    rounding::texel_of,
}

// Matches `TestsUniform` in `edge_detection.rs`.
struct Tests {
    sensitivity: vec4<f32>,
    unit: vec2<f32>,
    objects: u32,
    materials: u32,
}

@group(0) @binding(2) var<uniform> tests: Tests;
@group(1) @binding(0) var colors: texture_2d<f32>;
#ifdef MULTISAMPLED
@group(1) @binding(2) var normals: texture_multisampled_2d<f32>;
@group(1) @binding(3) var depth_of_normals: texture_multisampled_2d<f32>;
@group(1) @binding(4) var identities: texture_multisampled_2d<u32>;
@group(1) @binding(5) var paints: texture_multisampled_2d<f32>;
#else
@group(1) @binding(2) var normals: texture_2d<f32>;
@group(1) @binding(3) var depth_of_normals: texture_2d<f32>;
@group(1) @binding(4) var identities: texture_2d<u32>;
@group(1) @binding(5) var paints: texture_2d<f32>;
#endif

// A normal map or a coarse mesh tilts the tangent plane, so a step along the surface may leave that plane by this
// fraction of its length without counting as an edge.
const TILT: f32 = 0.12;

// A soft threshold: a thin line reaches full strength this far over its threshold. A wide line gets there sooner, since
// it would look like a smudge while faint.
const DOUBT: f32 = 0.15;

// Surfaces within this many pixel widths of each other count as flush.
const FLUSH: f32 = 3.0;

// Objects with the same material count as one surface, unless there is a step of x pixel widths between them, or a fold
// of 45° (y is the distance between the unit normals).
const SEAM: vec2<f32> = vec2(0.12, 0.77);

// `NoInnerEdges` meshes, such as leaves, have no edge between them if nearer than this fraction of their distance.
const MASS_DEPTH: f32 = 0.35;

// A sample's attributes other than depth.
struct Marks {
    // w is 0 if the sample has no stored normal.
    normal: vec4<f32>,
    color: vec3<f32>,
    paint: vec3<f32>,
    ids: vec3<u32>,
}

fn marks_at(pixel: vec2<i32>, sample: i32) -> Marks {
    var at: Marks;
#ifdef NORMALS
    at.normal = textureLoad(normals, pixel, sample) * vec4(2.0, 2.0, 2.0, 1.0) - vec4(1.0, 1.0, 1.0, 0.0);
#endif
#ifdef COLOR
    at.color = encode(saturate(textureLoad(colors, pixel, 0).rgb));
#endif
#ifdef PAINT
    at.paint = textureLoad(paints, pixel, sample).rgb;
#endif
#ifdef IDS
    at.ids = textureLoad(identities, pixel, sample).xyz;
#endif
    return at;
}

// The differences in normal, colour, vertex colour and ids, each divided by its threshold.
fn contrast_of(a: Marks, b: Marks) -> vec4<f32> {
    let apart = vec3(distance(a.normal, b.normal), max_channel(abs(a.color - b.color)), max_channel(abs(a.paint - b.paint)));
    return vec4(apart * tests.sensitivity.yzw, 2.0 * f32(any(a.ids.xy != b.ids.xy)));
}

// The second difference of depth along a diagonal through the four pixels, which is 0 on a plane.
fn bend_along(first: vec2<i32>, way: vec2<i32>) -> f32 {
    let depths = vec4(
        scene_depth(within_view(first - way), 0),
        scene_depth(within_view(first), 0),
        scene_depth(within_view(first + way), 0),
        scene_depth(within_view(first + 2 * way), 0),
    );
    let bends = abs(depths.xy - 2.0 * depths.yz + depths.zw);
    return max(bends.x, bends.y) / max(depth_per_pixel(depths.y), 1e-30);
}

// A cheap early-out test, which rejects most pixels before any normal is reconstructed.
fn may_have_edge(corner: vec2<i32>) -> bool {
    let bend = max(bend_along(corner, vec2(1)), bend_along(corner + vec2(1, 0), vec2(-1, 1)));
    let samples = vec4(0, 1, 2, 3) & vec4(sample_count() - 1);
    let a = marks_at(within_view(corner), samples.x);
    let b = marks_at(within_view(corner + vec2(1, 0)), samples.y);
    let c = marks_at(within_view(corner + vec2(0, 1)), samples.z);
    let d = marks_at(within_view(corner + vec2(1, 1)), samples.w);
    let most = max(max(contrast_of(a, b), contrast_of(a, c)), max(contrast_of(c, d), contrast_of(b, d)));
    return bend * max(tests.sensitivity.y, 1.0) > 0.35 || any(most > vec4(1.0));
}

struct Probe {
    depth: f32,
    // In view space, with the clip position's w.
    point: vec4<f32>,
    normal: vec3<f32>,
    marks: Marks,
}

fn probe(unclamped: vec2<i32>, sample: i32) -> Probe {
    let pixel = within_view(unclamped);
    let place = vec2<f32>(pixel) + sample_position(sample);
    var at: Probe;
    at.depth = scene_depth(pixel, sample);
    at.point = unproject(place, at.depth);
    at.marks = marks_at(pixel, sample);
    let given = at.marks.normal;
    var is_known = (given.w > 0.5) & (dot(given.xyz, given.xyz) < 2.0);
#ifdef DEPTH_OF_NORMALS
    // The prepass omits some meshes and draws others in another shape, so its depth must match the scene's.
    is_known &= abs(load_depth(depth_of_normals, pixel, sample) - at.depth) < 0.1 * depth_per_pixel(at.depth);
#endif
    at.normal = (view.view_from_world * vec4(given.xyz, 0.0)).xyz;
    if (at.depth > 0.0) & !is_known {
        let slope = depth_slope(depth_texture, pixel, sample, view.main_pass_viewport);
        at.normal = normal_of_slope(slope, vec3(to_ndc(place), at.depth), view.main_pass_viewport.zw, view.clip_from_view);
    }
    return at;
}

// Whether the ids give an edge. `heights` are each sample's height over the other's tangent plane, in pixel widths.
fn are_told_apart(a: vec3<u32>, b: vec3<u32>, heights: vec2<f32>, fold: f32) -> bool {
    let step = min(abs(heights.x), abs(heights.y)) * f32(heights.x * heights.y < 0.0);
    let is_seam = (a.y == b.y) & (((a.x | b.x) & 1u) == 0u) & all(vec2(step - 0.5 * fold, fold) < SEAM);
    return (min(a.x, b.x) > LEFT_OUT) & any((vec2(tests.objects, tests.materials) != vec2(0u)) & vec2((a.x != b.x) & !is_seam, a.y != b.y));
}

// Returns the strength of the edge between two neighbours, and how far it exceeds the depth threshold. The nearer
// sample owns the edge. The threshold is soft, since a binary test would break a marginal edge into specks.
fn edge_between(a: Probe, b: Probe) -> vec2<f32> {
    let is_sky = vec2(a.depth, b.depth) <= vec2(0.0);

    // On a flat floor these are 0 at any angle.
    let stride = (b.point.xyz - a.point.xyz) / pixel_size(min(a.point.w, b.point.w));
    let heights = vec2(dot(stride, a.normal), -dot(stride, b.normal));
    let gap = select(max(abs(heights.x), abs(heights.y)) - TILT * length(stride), 1e6, any(is_sky));
    let fold = select(distance(a.normal, b.normal), 0.0, any(is_sky));

    let contrast = contrast_of(a.marks, b.marks);
    var over = vec4(vec2(gap, fold) * tests.sensitivity.xy, contrast.y, contrast.z * f32(!any(is_sky)));
#ifdef IDS
    over.w = select(over.w, 2.0, are_told_apart(a.marks.ids, b.marks.ids, heights, fold));
#endif
    let excess = max(max_channel(over.xyz), over.w) - 1.0;
    let is_within_mass = all(vec2(a.marks.ids.x, b.marks.ids.x) == vec2(MASS)) & (abs(a.point.w - b.point.w) < MASS_DEPTH * min(a.point.w, b.point.w));
    let is_left_out = all(is_sky) | is_within_mass | (select(b.marks.ids.x, a.marks.ids.x, a.depth >= b.depth) == LEFT_OUT);
    return vec2(saturate(excess * max(style.pixel_width / 2.0, 1.0) / DOUBT), max(over.x - 1.0, 0.0)) * f32(!is_left_out);
}

// The sample that owns an edge, and so decides its line's style.
struct Owner {
    depth: f32,
    // The sample with the highest claim owns the edge.
    claim: f32,
    // Which of the four pixels, plus four times the sample.
    index: i32,
    normal: vec3<f32>,
    // The table index of the mesh's own line style, or 0.
    own_line: u32,
}

fn claim_of(at: Probe, index: i32) -> Owner {
    var owner = Owner(at.depth, at.depth, index, at.normal, at.marks.ids.z);
#ifdef OWN_LINES
    // Of two flush surfaces, the one with its own line style wins.
    owner.claim = at.point.z + select(0.0, FLUSH * pixel_size(at.point.w), owner.own_line > 0u);
#endif
    return owner;
}

fn stronger(a: Owner, b: Owner) -> Owner {
    let wins = b.claim > a.claim;
    return Owner(max(a.depth, b.depth), max(a.claim, b.claim), select(a.index, b.index, wins), select(a.normal, b.normal, wins), select(a.own_line, b.own_line, wins));
}

struct Found {
    // The length of edge in this square, and that times its strength.
    amount: vec2<f32>,
    outline: f32,
    owner: Owner,
}

fn measure(corner: vec2<i32>, sample: i32) -> Found {
    let a = probe(corner, sample);
    let b = probe(corner + vec2(1, 0), sample);
    let c = probe(corner + vec2(0, 1), sample);
    let d = probe(corner + vec2(1, 1), sample);
    let sides = mat4x2(edge_between(a, b), edge_between(a, c), edge_between(c, d), edge_between(b, d));
    let crossed = ceil(vec4(sides[0].x, sides[1].x, sides[2].x, sides[3].x));
    let amount = min(length(crossed.xy + crossed.zw) / 2.0, 1.0);
    let most = max(max(sides[0], sides[1]), max(sides[2], sides[3]));
    let indices = vec4(0, 1, 2, 3) + 4 * sample;
    let owner = stronger(stronger(claim_of(a, indices.x), claim_of(b, indices.y)), stronger(claim_of(c, indices.z), claim_of(d, indices.w)));
    return Found(vec2(amount, amount * most.x), most.y, owner);
}

// Measures each MSAA sample, which anti-aliases the line. The functions that this calls avoid `&&` and `||`: with that
// many branches in a loop, SwiftShader takes minutes to compile.
fn measure_samples(corner: vec2<i32>) -> Found {
    var sum: Found;
    sum.owner.claim = -1e30;
    var sample = 0;
    loop {
        let found = measure(corner, sample);
        sum = Found(sum.amount + found.amount / f32(sample_count()), max(sum.outline, found.outline), stronger(sum.owner, found.owner));
        sample += 1;
        // The second condition keeps the compiler from unrolling the loop.
        if sample >= sample_count() || sum.amount.x > 1.5 {
            break;
        }
    }
    return sum;
}

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    var found: Found;
    if may_have_edge(texel_of(position.xy)) {
        found = measure_samples(texel_of(position.xy));
    }
    // The target is cleared to 0, so most pixels need no write.
    if found.amount.x <= 0.0 {
        discard;
    }
    let point = unproject(position.xy, found.owner.depth);
    let weight = weight_at(length(point.xyz), (view.world_from_view * vec4(found.owner.normal, 0.0)).xyz, saturate(found.outline));
    var width = width_at(point.w, weight);
#ifdef OWN_LINES
    let own = bitcast<f32>(table[found.owner.own_line].y) * weight * (tests.unit.x + tests.unit.y / pixel_size(point.w));
    width = select(width, min(own, style.widest), found.owner.own_line > 0u);
#endif
    let index = found.owner.index + select(0, 128, found.outline > 2.0);
    let opacity = strength_at(point.xyz) * min(width / 2.0, 1.0);
    return vec4(found.amount.x * f32(width > 0.0), found.amount.y * opacity, width / style.widest, f32(index) / 255.0);
}
