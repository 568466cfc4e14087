// Vertex shader helpers that place layers of marks, such as brush strokes or dabs.
#define_import_path bevy_stylize::marks

#import bevy_stylize::noise::{hash, random}

struct Scatter {
    picture_size: vec2<f32>,
    cells: vec2<u32>,
    spacing: f32,
    // Spelt out, since `@size` does not survive an import.
    padding: f32,
    more_padding: vec2<f32>,
}

const LAYERS: u32 = 4u;
const LIST_WIDTH: u32 = 1024u;
const BUNDLE: u32 = 256u;

struct Mark {
    centre: vec2<f32>,
    layer: u32,
    seed: u32,
    // Below 1 while the mark grows in or shrinks away.
    size: f32,
    // The mark's depth. Higher is on top.
    height: f32,
}

// Which mark a vertex belongs to, and which of its `count` vertices it is.
fn mark_and_corner(bundle: u32, vertex: u32, count: u32) -> vec2<u32> {
    return vec2(bundle * BUNDLE + vertex / count, vertex % count);
}

// Reads a mark from the list that `find_marks.wgsl` wrote.
fn anchored_mark(list: texture_2d<u32>, instance: u32) -> Mark {
    let bits = textureLoad(list, vec2(instance % LIST_WIDTH, instance / LIST_WIDTH), 0);
    let place = bitcast<vec3<f32>>(bits.xyz);
    let layer = bits.w & 3u;
    return Mark(place.xy, layer, hash(bits.w), place.z, (f32(layer) + f32((bits.w >> 2u) + 1u) / 8194.0) / f32(LAYERS));
}

// A screen-space mark depends only on its cell, so it stays put when the window grows. `jitter` is the range of its
// random offset, as a fraction of the cell.
fn mark_of(scatter: Scatter, instance: u32, jitter: f32) -> Mark {
    let row = instance / scatter.cells.x;
    let cell = vec2(instance % scatter.cells.x, row % scatter.cells.y);
    let layer = row / scatter.cells.y;
    let seed = hash(cell.x + 4096u * cell.y + 16777216u * layer);
    // Each layer begins in the gaps of those before.
    let start = vec2<f32>(vec2(layer, layer + layer / 2u) & vec2(1u)) / 2.0 - 0.75;
    return Mark((vec2<f32>(cell) + start + (random(seed).xy - 0.5) * jitter) * scatter.spacing, layer, seed + 1u, f32(layer < LAYERS), 0.0);
}

// A mark of zero size is moved outside the clip volume.
fn to_clip(scatter: Scatter, mark: Mark, p: vec2<f32>) -> vec4<f32> {
    return vec4(select(vec2(2.0), (p / scatter.picture_size - 0.5) * vec2(2.0, -2.0), mark.size > 0.0), mark.height, 1.0);
}

// Varies a colour slightly, as a painter's mixing would. Each of `offsets` is -1 to 1.
fn remixed(color: vec3<f32>, offsets: vec3<f32>) -> vec3<f32> {
    let grey = (color.r + color.g + color.b) / 3.0;
    let turned = cross(vec3(0.577), color) * offsets.x;
    // Greys have no hue to turn, so they lean warm or cool. White and black stay.
    let room = 4.0 * grey * (1.0 - grey);
    return saturate(color + 0.6 * turned + room * (offsets.y * vec3(0.1, 0.01, -0.11) + 0.13 * offsets.z));
}
