// Edge detection on the blocks' depths and normals, against their four neighbours. Only one side of an edge draws it,
// so a line is one block wide.

#import bevy_stylize::{
    pixelate::blocks::{Grid, middle_of},
    camera::{Camera, in_camera, view_normal, view_position},
    color::luma,
    depth::{depth_slope, load_depth},
    fog::left_by_fog,
    picture::{pixel, straight, with_alpha},
}

struct Edges {
    view: Camera,
    layout_of_blocks: Grid,
    outline: vec4<f32>,
    highlight: vec4<f32>,
    on_dark: vec4<f32>,
    threshold: f32,
    clearance: i32,
    has_mask: u32,
    has_wires: u32,
    flags: vec4<u32>,
}

@group(0) @binding(0) var<uniform> edges: Edges;
// For `find_surfaces` the mask of `Unfiltered` meshes, and for `draw` the blocks.
@group(0) @binding(1) var source: texture_2d<f32>;
#ifdef MULTISAMPLED
@group(0) @binding(2) var depths: texture_multisampled_2d<f32>;
#else
@group(0) @binding(2) var depths: texture_2d<f32>;
#endif
@group(0) @binding(3) var origins: texture_2d<f32>;
@group(0) @binding(4) var surfaces: texture_2d<u32>;
@group(0) @binding(5) var wires: texture_2d<f32>;
@group(0) @binding(6) var veil: texture_2d<f32>;

// A fold is sharp if its sides' normals are more than 45° apart.
const COS_FOLD: f32 = 0.707;

// The luma below which a dark line is lost.
const DARK: f32 = 0.45;

const SOLID: u32 = 0u;
const SKY: u32 = 1u;
const UNFILTERED: u32 = 2u;

struct Surface {
    point: vec3<f32>,
    normal: vec3<f32>,
    kind: u32,
}

@fragment
fn find_surfaces(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    let middle = middle_of(edges.layout_of_blocks, vec2<i32>(position.xy));
    let p = in_camera(edges.view, origins, vec2<f32>(middle) + 0.5);
    let depth = load_depth(depths, vec2<i32>(p), 0);
    let own = vec4(view_position(edges.view, p, depth), depth);
    let normal = view_normal(edges.view, p, depth, depth_slope(depths, vec2<i32>(p), 0, edges.view.main_pass));
    let is_unfiltered = edges.has_mask != 0u && pixel(source, middle).r > 0.0;
    let kind = select(select(SOLID, SKY, own.w <= 0.0), UNFILTERED, is_unfiltered);
    let steps = vec3<u32>(saturate(normal * 0.5 + 0.5) * 1023.0 + 0.5);
    return vec4(bitcast<vec3<u32>>(own.xyz), steps.x | (steps.y << 10u) | (steps.z << 20u) | (kind << 30u));
}

fn surface_of(block: vec2<i32>) -> Surface {
    let texel = textureLoad(surfaces, clamp(block, vec2(0), vec2<i32>(edges.layout_of_blocks.count) - 1), 0);
    let steps = (vec3(texel.w) >> vec3(0u, 10u, 20u)) & vec3(1023u);
    return Surface(bitcast<vec3<f32>>(texel.xyz), vec3<f32>(steps) / 511.5 - 1.0, texel.w >> 30u);
}

// Whether `own` draws an outline against its neighbour, and whether a highlight.
fn compare(own: Surface, other: Surface) -> vec2<f32> {
    let is_orthographic = edges.view.view_from_clip[3][3] == 1.0;
    let threshold = edges.threshold * select(-own.point.z, 1.0, is_orthographic);
    let stride = own.point - other.point;
    // Measured from the neighbour's tangent plane, a flat floor has no edges at any angle.
    let in_front = dot(stride, other.normal);
    // Where a wall meets a floor, each is in front of the other's plane. At a shape's rim, the normal
    // is too uncertain to tell.
    let towards_eye = select(normalize(-own.point), vec3(0.0, 0.0, 1.0), is_orthographic);
    let is_inward = dot(stride, own.normal) < 0.1 * threshold && dot(own.normal, towards_eye) > 0.25;
    let is_outline = other.kind == SKY || (other.kind == SOLID && stride.z > 0.0 && in_front > threshold && !is_inward);

    let is_outward = dot(stride, own.normal - other.normal) > 0.0 && abs(in_front) < threshold;
    let is_upper = dot(own.normal - other.normal, vec3(-0.4, 1.0, 0.1)) > 0.0;
    let is_fold = other.kind == SOLID && dot(own.normal, other.normal) < COS_FOLD && is_upper;
    let is_crease = is_fold && edges.flags.y != 0u && (stride.z > 0.0 || abs(dot(stride, own.normal)) < 2.0 * threshold);
    return vec2(f32(is_outline || is_crease), f32(is_fold && is_outward)) * f32(own.kind == SOLID);
}

// Whether no shape begins or ends within the clearance, from `block` on.
fn is_clear(block: vec2<i32>, way: vec2<i32>) -> bool {
    var here = surface_of(block);
    var outlines = 0.0;
    for (var i = 1; i < edges.clearance; i++) {
        let next = surface_of(block + i * way);
        outlines += compare(here, next).x + compare(next, here).x;
        here = next;
    }
    return outlines == 0.0;
}

@fragment
fn draw(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let block = vec2<i32>(position.xy);
    let own = surface_of(block);
    var found = vec2(0.0);
    var way = vec2(1, 0);
    var outwards = vec2(0);
    for (var i = 0; i < 4; i++) {
        var lines = compare(own, surface_of(block + way));
        if lines.x > 0.0 && !is_clear(block + way, way) && !is_clear(block, -way) {
            lines.x = 0.0;
        }
        found += lines;
        outwards = select(outwards, way, lines.x > 0.0);
        way = vec2(-way.y, way.x);
    }
    let middle = middle_of(edges.layout_of_blocks, block);
    // A line fades with its object: in fog, or under water.
    let clear = 1.0 - pixel(veil, middle).r * f32(edges.flags.x);
    let color = pixel(source, block);
    let is_dark = max(luma(color.rgb), luma(pixel(source, block + outwards).rgb)) < DARK;
    var line = select(select(vec4(0.0), edges.highlight, found.y > 0.0), select(edges.outline, edges.on_dark, is_dark), found.x > 0.0);
    line.a *= clear * left_by_fog(edges.view.fog, own.point);
    if edges.has_wires != 0u && own.kind != UNFILTERED {
        let wire = pixel(wires, middle);
        if wire.r > 0.0 {
            // Only some of the blocks along a wire show it, so all of them start from the colour beside the wire.
            let beside = pixel(source, block - select(vec2(0, 1), vec2(1, 0), wire.g > 0.5));
            return mix(beside, vec4(edges.outline.rgb, 1.0), edges.outline.a * wire.r * clear);
        }
    }
    return with_alpha(mix(straight(color), line.rgb, line.a), color.a);
}
