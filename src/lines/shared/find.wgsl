// Finds the edges that pass between the four pixels round each pixel corner. The result, a seed,
// holds how much edge there is (red), that times the line's opacity (green), the line's width as a
// share of the widest (blue), and which pixel and sample own it (alpha). `draw.wgsl` turns seeds
// into lines.

#import bevy_stylize::{
    color::{encode, max_channel},
    depth::{depth_slope, load_depth, normal_of_slope},
    internal::ids::{Identity, unpack_identity},
    internal::line::{strength_at, style, weight_at, width_at},
    internal::scene_depth::{depth_texture, sample_count, sample_position, scene_depth},
    internal::screen::{pixel_size, to_ndc, unproject, view, within_view},
    rounding::texel_of,
}

// See `search.rs`.
struct Tests {
    sensitivity: vec4<f32>,
    own_width: vec4<f32>,
}

@group(0) @binding(2) var<uniform> tests: Tests;
@group(1) @binding(0) var colors: texture_2d<f32>;
#ifdef MULTISAMPLED
@group(1) @binding(2) var normals: texture_multisampled_2d<f32>;
@group(1) @binding(3) var excluded_depth: texture_multisampled_2d<f32>;
@group(1) @binding(4) var identities: texture_multisampled_2d<u32>;
#else
@group(1) @binding(2) var normals: texture_2d<f32>;
@group(1) @binding(3) var excluded_depth: texture_2d<f32>;
@group(1) @binding(4) var identities: texture_2d<u32>;
#endif

// A normal map or a coarse mesh tilts the tangent plane. A step along the surface may leave it
// by this share of its length.
const TILT: f32 = 0.12;

// A thin line reaches full strength this far over its threshold. A wide one, which would show as
// a smudge, does so sooner.
const DOUBT: f32 = 0.15;

// Surfaces that are within this many pixels' widths of each other are flush.
const FLUSH: f32 = 3.0;

struct Probe {
    depth: f32,
    // In view space, with the clip position's w.
    point: vec4<f32>,
    normal: vec3<f32>,
    color: vec3<f32>,
    is_excluded: bool,
    identity: Identity,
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
#ifdef IDS
    at.identity = unpack_identity(textureLoad(identities, pixel, sample));
#endif
    return at;
}

// How sure it is that an edge passes between two neighbours, and that it is a silhouette. The nearer
// one owns it. An edge that is barely over its threshold fades, where a yes or no would break it
// into specks.
fn edge_between(a: Probe, b: Probe) -> vec2<f32> {
    let a_is_nearer = a.depth >= b.depth;
    let is_sky = vec2(a.depth, b.depth) <= vec2(0.0);

    // How far each lies from the other's tangent plane. On a flat floor that is 0 at any angle.
    let stride = b.point.xyz - a.point.xyz;
    let apart = max(abs(dot(stride, a.normal)), abs(dot(stride, b.normal))) - TILT * length(stride);
    let gap = select(apart / pixel_size(min(a.point.w, b.point.w)), 1e6, any(is_sky));
    let fold = select(distance(a.normal, b.normal), 0.0, any(is_sky));
    let contrast = max_channel(abs(a.color - b.color));

    var over = vec4(gap, fold, contrast, 0.0) * tests.sensitivity;
#ifdef IDS
    let repainted = max_channel(abs(a.identity.paint - b.identity.paint)) * tests.sensitivity.w;
    over.w = select(2.0, repainted, a.identity.number == b.identity.number) * f32(min(a.identity.number, b.identity.number) > 0u);
#endif
    let excess = max(max_channel(over.xyz), over.w) - 1.0;
    let is_left_out = all(is_sky) || select(b.is_excluded, a.is_excluded, a_is_nearer);
    return saturate(vec2(excess * max(style.pixel_width / 2.0, 1.0) / DOUBT, over.x - 1.0)) * f32(!is_left_out);
}

// The sample whose line it is.
struct Owner {
    depth: f32,
    // The highest wins.
    claim: f32,
    // Which of the four pixels, plus four times the sample.
    index: i32,
    normal: vec3<f32>,
    // As a share of the widest line of any mesh's own, or below 0.
    own_width: f32,
}

fn claim_of(at: Probe, index: i32) -> Owner {
    var owner = Owner(at.depth, at.depth, index, at.normal, -1.0);
#ifdef OWN_LINES
    // Of two that are flush, the one with a line of its own.
    owner.claim = at.point.z + select(0.0, FLUSH * pixel_size(at.point.w), at.identity.has_own_line);
    owner.own_width = select(-1.0, at.identity.width, at.identity.has_own_line);
#endif
    return owner;
}

fn stronger(a: Owner, b: Owner) -> Owner {
    let wins = b.claim > a.claim;
    return Owner(max(a.depth, b.depth), max(a.claim, b.claim), select(a.index, b.index, wins), select(a.normal, b.normal, wins), select(a.own_width, b.own_width, wins));
}

struct Found {
    // The length of edge in this square, and that times its strength.
    amount: vec2<f32>,
    outline: f32,
    owner: Owner,
}

fn measure(corner: vec2<i32>, samples: vec4<i32>) -> Found {
    let a = probe(corner, samples.x);
    let b = probe(corner + vec2(1, 0), samples.y);
    let c = probe(corner + vec2(0, 1), samples.z);
    let d = probe(corner + vec2(1, 1), samples.w);
    let sides = mat4x2(edge_between(a, b), edge_between(a, c), edge_between(c, d), edge_between(b, d));
    let crossed = ceil(vec4(sides[0].x, sides[1].x, sides[2].x, sides[3].x));
    let amount = min(length(crossed.xy + crossed.zw) / 2.0, 1.0);
    let most = max(max(sides[0], sides[1]), max(sides[2], sides[3]));
    let indices = vec4(0, 1, 2, 3) + 4 * samples;
    let owner = stronger(stronger(claim_of(a, indices.x), claim_of(b, indices.y)), stronger(claim_of(c, indices.z), claim_of(d, indices.w)));
    return Found(vec2(amount, amount * most.x), most.y, owner);
}

// With MSAA, a first look at the outermost samples rules out most pixels. The others are measured
// once for each sample, which is what makes the line smooth.
fn measure_samples(corner: vec2<i32>) -> Found {
    let count = sample_count();
    var samples = vec4(0, 1, 2, 3) & vec4(count - 1);
    var next = 0;
    var sum: Found;
    sum.owner.claim = -1e30;
    loop {
        let found = measure(corner, samples);
        sum = Found(sum.amount + found.amount * f32(next > 0) / f32(count), max(sum.outline, found.outline), stronger(sum.owner, found.owner));
        if next == count || (next == 0 && found.amount.x == 0.0) {
            break;
        }
        samples = vec4(next);
        next += 1;
    }
    return sum;
}

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
#ifdef MULTISAMPLED
    let found = measure_samples(texel_of(position.xy));
#else
    let found = measure(texel_of(position.xy), vec4(0));
#endif
    // The texture is cleared, and most of it can stay so.
    if found.amount.x <= 0.0 {
        discard;
    }
    let point = unproject(position.xy, found.owner.depth);
    let weight = weight_at(length(point.xyz), (view.world_from_view * vec4(found.owner.normal, 0.0)).xyz, found.outline);
    var width = width_at(point.w, weight);
    var index = 0;
#ifdef OWN_LINES
    let own = found.owner.own_width * weight * (tests.own_width.x + tests.own_width.y / pixel_size(point.w));
    width = select(width, min(own, style.widest), found.owner.own_width >= 0.0);
#endif
#ifdef INKS
    index = found.owner.index;
#endif
    let opacity = strength_at(length(point.xyz)) * min(width / 2.0, 1.0);
    return vec4(found.amount.x * f32(width > 0.0), found.amount.y * opacity, width / style.widest, f32(index) / 255.0);
}
