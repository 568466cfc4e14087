// Decides which of a mesh's edges are feature lines, and how visible they are. Visibility is tested at the line's
// centre, as in Cole and Finkelstein, "Two Fast Methods for High-Quality Line Visibility" (2010), so the line's own
// surface never cuts into its width.
#define_import_path bevy_stylize::internal::features

#import bevy_stylize::{
    depth::normal_of_slope,
    internal::line::{dash, style, tinted, weight_at},
    internal::scene_depth::{sample_count, sample_position, scene_depth},
    internal::screen::{depth_per_pixel, pixel_size, to_ndc, unproject, view, within_view},
    internal::segment::{Edge, Span, face_heights, is_silhouette},
    rounding::texel_of,
}

// Matches `FeatureUniform` in `mod.rs`. The fields from `count` to `scale_factor` are for `strokes.wgsl`.
struct FeatureLines {
    silhouettes: u32,
    borders: u32,
    cos_crease: f32,
    hidden_opacity: f32,
    dash_length: f32,
    count: u32,
    taper: f32,
    overshoot: f32,
    scatter: f32,
    pressure: f32,
    period: f32,
    scale_factor: f32,
    // x is 1 if the mesh is solid, and y is 1 if the edges of its back faces are culled.
    surface: vec4<f32>,
}

@group(0) @binding(2) var<uniform> wanted: FeatureLines;
@group(1) @binding(2) var colors: texture_2d<f32>;

// How far behind the depth buffer a line may lie and still be fully visible, in pixel widths.
const SLACK: f32 = 2.0;

fn is_feature(edge: Edge) -> bool {
    let is_fold = (wanted.silhouettes != 0u && is_silhouette(edge)) || edge.cosine < wanted.cos_crease;
    return select(is_fold, wanted.borders != 0u, edge.is_border) && !(edge.is_turned_away && wanted.surface.y > 0.0);
}

// The line weight at each end. A crease gains weight as it nears the silhouette, so that its width does not pop.
fn weights_of(edge: Edge) -> vec2<f32> {
    let turning = 1.0 - saturate(min(abs(edge.facing.x), abs(edge.facing.y)) / 0.12);
    let outline = select(turning, 1.0, edge.is_border || is_silhouette(edge));
    return vec2(
        weight_at(distance(edge.a, view.world_position), edge.a_normal, outline),
        weight_at(distance(edge.b, view.world_position), edge.b_normal, outline),
    );
}

// How far a point of a line (pixel and depth) lies behind the farthest of the four pixels round it, in pixel widths.
fn sunk(center: vec3<f32>) -> f32 {
    let corner = texel_of(center.xy - 0.5);
    // With MSAA, read the outermost sample of each pixel.
    let samples = vec4(0, 1, 2, 3) & vec4(sample_count() - 1);
    let farthest = min(
        min(scene_depth(within_view(corner), samples.x), scene_depth(within_view(corner + vec2(1, 0)), samples.y)),
        min(scene_depth(within_view(corner + vec2(0, 1)), samples.z), scene_depth(within_view(corner + vec2(1, 1)), samples.w)),
    );
    let point = unproject(center.xy, center.z);
    return select((unproject(center.xy, farthest).z - point.z) / pixel_size(point.w), -1e6, farthest <= 0.0);
}

// The ways in which an edge could be a seam between two meshes: a crease that a neighbour makes `FLAT`, or a border
// that a neighbour has `CONTINUED`. Seams get no line.
const NO_SEAM: u32 = 0u;
const FLAT: u32 = 1u;
const CONTINUED: u32 = 2u;
// Like `CONTINUED`, for a face that is too small on screen to measure.
const ROUGHLY_CONTINUED: u32 = 3u;

fn seam_of(edge: Edge, span: Span) -> u32 {
    let is_small = min(abs(face_heights(edge, span).x), distance(span.start.xy, span.end.xy) / 2.0) < 4.0;
    let kind = select(u32(edge.cosine < 0.8), CONTINUED + u32(is_small), edge.is_border);
    return kind * u32(wanted.surface.x > 0.0);
}

// Whether the scene's surface continues across an edge, as between two tiles or two chunks of terrain.
fn is_seam(kind: u32, start: vec3<f32>, end: vec3<f32>, share: f32) -> bool {
    var is_it = false;
    if kind != NO_SEAM {
        let way = end - start;
        let size = max(length(way.xy), 1e-3);
        // Near an end, the neighbour may be another face.
        let inset = min(6.0 / size, 0.5);
        // There is no depth outside the viewport, so clip the edge to well within it.
        let area = view.main_pass_viewport;
        let first = (area.xy + 3.0 - start.xy) / (way.xy + 1e-9);
        let last = (area.xy + area.zw - 3.0 - start.xy) / (way.xy + 1e-9);
        let enters = max(max(min(first.x, last.x), min(first.y, last.y)), 0.0);
        let leaves = min(min(max(first.x, last.x), max(first.y, last.y)), 1.0);
        let near = start + way * clamp(clamp(share, inset, 1.0 - inset), enters, max(enters, leaves));
        is_it = enters > leaves;
        // Where a seam meets a wall or a rim, its last pixels also test nearby points, which must be nearly flat.
        for (var i = 0; !is_it & (i < select(1, 3, kind >= CONTINUED)); i++) {
            is_it = runs_on(kind, near + way * (f32((i + 1) % 3 - 1) * 3.0 / size), way, size, select(0.98, 0.5, i == 0));
        }
    }
    return is_it;
}

// Whether the depth buffer meets the edge smoothly from both sides. A door that stands a tenth of a pixel proud of its
// wall must fail this test.
fn runs_on(kind: u32, near: vec3<f32>, way: vec3<f32>, size: f32, least_cosine: f32) -> bool {
    // Where a row or a column of samples crosses the edge.
    let along = select(vec2(0.0, 1.0), vec2(1.0, 0.0), abs(way.x) > abs(way.y));
    let across = along.yx;
    let pace = way / (dot(way.xy, along) + 1e-9);
    let at = near + pace * dot(floor(near.xy) + sample_position(0) - near.xy, along);
    let place = at.xy - sample_position(0) + 0.5 * along;
    let before = texel_of(place);
    let step = vec2<i32>(across);
    let depths = vec4(
        scene_depth(within_view(before - step), 0),
        scene_depth(within_view(before), 0),
        scene_depth(within_view(before + step), 0),
        scene_depth(within_view(before + 2 * step), 0),
    );
    let t = fract(dot(place, across));
    let slopes = depths.yw - depths.xz;
    let heights = depths.yz + slopes * vec2(t, t - 1.0) - at.z;
    let unit = depth_per_pixel(at.z);
    let steepness = max(abs(slopes.x), abs(slopes.y)) + abs(pace.z);
    let bend = abs(slopes.x - slopes.y);
    let rounding = 0.03 * unit + 0.08 * steepness;
    let allowed = rounding + select(0.0, 2.0 * bend, kind >= CONTINUED) + select(0.0, unit + steepness, kind == ROUGHLY_CONTINUED);
    let ndc = vec3(to_ndc(at.xy), at.z);
    let gradients = mat2x2(slopes.x * across, slopes.y * across) + mat2x2((pace.z - slopes.x * dot(pace.xy, across)) * along, (pace.z - slopes.y * dot(pace.xy, across)) * along);
    let cosine = dot(
        normal_of_slope(gradients[0], ndc, view.main_pass_viewport.zw, view.clip_from_view),
        normal_of_slope(gradients[1], ndc, view.main_pass_viewport.zw, view.clip_from_view),
    );
    let is_smooth = cosine > select(max(wanted.cos_crease, least_cosine), 0.995, kind == FLAT);
    // A tile's vertical edge goes under the floor, and would otherwise leave a dot at its top.
    let buried = 2.0 * min(0.5 * size, 6.0) * (unit + abs(pace.z) + steepness) * f32((kind == FLAT) & (wanted.hidden_opacity <= 0.0));
    return is_smooth & all(heights > vec2(-allowed)) & all(heights < vec2(allowed + buried)) & all(depths > vec4(0.0));
}

// A line's visibility. It fades as the line sinks under a surface, since a binary test would break it into dots. Dashes
// are counted from `place`.
fn shown(behind: f32, place: vec2<f32>, way: vec2<f32>) -> f32 {
    return mix(wanted.hidden_opacity * dash(place, way, wanted.dash_length), 1.0, saturate(2.0 - behind / SLACK));
}

// The line's colour, tinted by its two faces. `sides` is 1 for a face in the direction of `across`, or else -1.
fn ink_of(center: vec2<f32>, across: vec2<f32>, sides: vec2<f32>) -> vec4<f32> {
#ifdef TINTED
    let one = textureLoad(colors, within_view(texel_of(center + 1.5 * sides.x * across)), 0);
    let other = textureLoad(colors, within_view(texel_of(center + 1.5 * sides.y * across)), 0);
    return tinted(style.color, (one.rgb + other.rgb) / 2.0);
#else
    return style.color;
#endif
}

// The anti-aliased coverage of a pixel that is `away` from the centre of a line of this width.
fn covered(width: f32, away: f32) -> f32 {
    return saturate(max(width, 1.0) / 2.0 + 0.5 - away) * min(width, 1.0);
}
