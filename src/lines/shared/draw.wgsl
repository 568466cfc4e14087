// Turns the seeds of `find.wgsl` into lines of any width.

#import bevy_stylize::{
    internal::line::{dash, inked, style, waver},
    internal::scene_depth::scene_depth,
    internal::screen::{nearer, view, within_view},
    rounding::{int_of, texel_of},
    picture::blended,
}

@group(1) @binding(0) var source: texture_2d<f32>;
@group(1) @binding(2) var wobbles: texture_2d<f32>;
@group(1) @binding(3) var inks: texture_2d<f32>;
@group(1) @binding(4) var unspread: texture_2d<f32>;
// For a traced line, its opacity and dash length. Otherwise x is the width of a texel of `wobbles`, in pixels.
@group(0) @binding(2) var<uniform> stroke: vec4<f32>;

fn wavered(pixel: vec2<f32>) -> vec2<f32> {
    let place = pixel - view.main_pass_viewport.xy;
#ifdef ANCHORED
    return pixel + (2.0 * blended(wobbles, (place - 0.5) / stroke.x + 0.5).xy - 1.0) * style.wobble;
#else
    return pixel + waver(place);
#endif
}

fn texel(pixel: vec2<i32>) -> vec4<f32> {
    return textureLoad(source, within_view(pixel), 0);
}

// Coverage for thin lines. Averaging the seeds at a pixel's four corners spreads each over two pixels.
fn thin_coverage(seeds: texture_2d<f32>, pixel: vec2<f32>) -> f32 {
    let inside = clamp(pixel - 0.5, view.main_pass_viewport.xy + 0.5, view.main_pass_viewport.xy + view.main_pass_viewport.zw - 0.5);
    // 8-bit filtering may round a half down, and even a slight gap in a dark line is visible.
    return saturate(blended(seeds, inside).g / (127.0 / 255.0));
}

// The offset from `pixel` to the strongest seed at its corners.
fn to_corner(pixel: vec2<f32>) -> vec2<f32> {
    var best = vec3(0.0);
    for (var i = 0; i < 4; i++) {
        let corner = texel_of(pixel) + vec2(i & 1, i >> 1u);
        let seed = vec3(texel(corner - 1).g, vec2<f32>(corner) - pixel);
        best = select(best, seed, seed.x > best.x);
    }
    return best.yz;
}

// The colour of the line whose seed is at this pixel corner.
fn ink_at(corner: vec2<f32>) -> vec4<f32> {
#ifdef INKS
    return textureLoad(inks, within_view(texel_of(round(corner)) - 1), 0);
#else
    return style.color;
#endif
}

@fragment
fn thin_edges(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let pixel = wavered(position.xy);
    let coverage = thin_coverage(source, pixel);
    if coverage <= 0.0 {
        discard;
    }
#ifdef INKS
    return inked(ink_at(pixel + to_corner(pixel)), coverage);
#else
    return inked(style.color, coverage);
#endif
}

// Wider lines use a separable distance transform: rows first, then columns. This is its radius in pixels.
fn reach() -> i32 {
    // A longer offset to a seed would not fit in its byte.
    return clamp(int_of(ceil(style.heaviest / 2.0)), 1, 64);
}

// How far inside the line a point at `distance` from a seed is. A seed with partial coverage counts as further from the
// edge's centre, by the coverage that it lacks.
fn depth_in_line(seed: vec4<f32>, distance: f32) -> f32 {
    // A byte is too coarse, so use the style's exact width where the stored one matches it.
    let stored = seed.b * style.widest;
    let width = select(stored, style.pixel_width, abs(stored - style.pixel_width) < style.widest / 255.0);
    return select(-1e3, max(width / 2.0, 1.0) - distance - (1.0 - seed.r), seed.r > 0.0);
}

// The row pass. Keeps the row's best seed, and in alpha the offset to it, in half pixels plus 127.
@fragment
fn spread_edges(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let pixel = texel_of(position.xy);
    var best = vec4(0.0);
    var deepest = -1e2;
    for (var x = 0; ; x++) {
        // Seeds lie at pixel corners, so these two are equally far.
        let left = texel(pixel - vec2(x + 1, 0));
        let right = texel(pixel + vec2(x, 0));
        let is_right = depth_in_line(right, 0.0) > depth_in_line(left, 0.0);
        let seed = select(left, right, is_right);
        let way = select(-2 * x - 1, 2 * x + 1, is_right);
        let depth = depth_in_line(seed, f32(x) + 0.5);
        best = select(best, vec4(seed.rgb, f32(way + 127) / 255.0), depth > deepest);
        deepest = max(deepest, depth);
        // No further seed can do better.
        if deepest >= f32(reach() - x) - 1.5 || x == reach() - 1 {
            break;
        }
    }
    return best;
}

// The coverage that `pixel` gets from the best seed of the row `y` pixels below, and the offset to that seed.
fn from_row(pixel: vec2<f32>, y: i32) -> vec3<f32> {
    let seed = texel(texel_of(pixel) + vec2(0, y));
    // Wobble moves `pixel` off the pixel centres.
    let offset = vec2(seed.a * 127.5 - 63.0, f32(y) + 1.0) - fract(pixel);
    return vec3(saturate(depth_in_line(seed, length(offset)) + 0.5) * seed.g / max(seed.r, 1e-3), offset);
}

// The column pass: the best `from_row` within reach.
fn from_rows(pixel: vec2<f32>) -> vec3<f32> {
    var best = vec3(0.0);
    for (var y = 0; ; y++) {
        let below = from_row(pixel, y);
        let above = from_row(pixel, -y - 1);
        let better = select(below, above, above.x > below.x);
        best = select(best, better, better.x > best.x);
        if best.x >= 1.0 || y == reach() - 1 {
            break;
        }
    }
    // On a thin line, the distance to a single seed is too coarse and would leave beads.
    if best.x > 0.0 && best.x < 1.0 {
        best.x = max(best.x, thin_coverage(unspread, pixel));
    }
    return best;
}

@fragment
fn wide_edges(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let pixel = wavered(position.xy);
    let line = from_rows(pixel);
    if line.x <= 0.0 {
        discard;
    }
    return inked(ink_at(pixel + line.yz), line.x);
}

struct Traced {
    @location(0) color: vec4<f32>,
    @builtin(frag_depth) depth: f32,
}

// Here `scene_depth` holds only the traced meshes. The line outputs its edge's depth, so that the scene occludes it as
// it does the mesh.
@fragment
fn traced_edges(@builtin(position) position: vec4<f32>) -> Traced {
    let pixel = wavered(position.xy);
#ifdef THIN
    let line = vec3(thin_coverage(source, pixel), to_corner(pixel));
#else
    let line = from_rows(pixel);
#endif
    if line.x <= 0.0 {
        discard;
    }
    let corner = texel_of(round(pixel + line.yz));
    var ink = ink_at(pixel + line.yz);
#ifdef DEPTH_ONLY
    if line.x * ink.a < 0.6 {
        discard;
    }
    ink.a = 0.0;
#endif
    let around = vec4(
        scene_depth(within_view(corner), 0),
        scene_depth(within_view(corner - vec2(1, 0)), 0),
        scene_depth(within_view(corner - vec2(0, 1)), 0),
        scene_depth(within_view(corner - vec2(1, 1)), 0),
    );
    let edge = max(max(around.x, around.y), max(around.z, around.w));
    let behind = min(min(around.x, around.y), min(around.z, around.w));
    let own = scene_depth(texel_of(position.xy), 0);
    let is_inside = own > mix(behind, edge, 0.5);
#ifdef SEE_THROUGH
    return Traced(inked(ink, line.x * f32(!is_inside)), 1.0);
#else ifdef OUTSIDE
    // Right at the edge, the depth test against the mesh hides the line per sample.
    let shows = !is_inside || length(line.yz) < 1.0;
    return Traced(inked(ink, line.x * f32(shows)), nearer(pixel, select(edge, min(own, edge), is_inside), -2.0));
#else
    let across = vec2(around.x + around.z - around.y - around.w, around.x + around.y - around.z - around.w);
    let shown = stroke.x * dash(pixel - view.main_pass_viewport.xy, across.yx, stroke.y);
    return Traced(inked(ink, line.x * shown), nearer(pixel, max(edge, own * f32(is_inside)), 3.0));
#endif
}
