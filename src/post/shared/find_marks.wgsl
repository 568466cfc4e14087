// Finds the marks that lie on the surfaces in view.
//
// Each surface is projected along the dominant axis of its normal in object space, and has a jittered grid of marks at
// every power of two, like mip levels. The two grids nearest the wanted spacing are drawn, each thinned out by rank, so
// marks grow and shrink one by one as the distance changes. `find` searches small cells of the screen for marks, and
// `list` compacts each tile of cells into the slots that get drawn.

#import bevy_stylize::{
    marks::{LAYERS, LIST_WIDTH},
    noise::hash,
    rest::{rest_at, rest_slope},
    rounding::{int_of, texel_of},
}

struct Search {
    picture_size: vec2<f32>,
    tiles: vec2<u32>,
    // In pixels: the distance between the marks of a layer, and the side of a texel of `positions`.
    spacing: f32,
    texel: f32,
    cell_texels: i32,
    tile_cells: i32,
    // Extra cells round the picture, since marks outside it can reach into it.
    margin_cells: i32,
    // The most marks in each layer of a tile.
    @size(12) slots: u32,
}

@group(0) @binding(0) var<uniform> search: Search;
@group(0) @binding(1) var positions: texture_2d<u32>;
// Up to four marks per cell. From the lowest bit, each packs x (6 bits), y (6), size (5), layer (2) and a seed.
@group(0) @binding(2) var found: texture_2d<u32>;

// A mark grows to full size over this fraction of the range of ranks.
const GROWING: f32 = 0.25;

// A cell of the screen as a bilinear patch on the projected surface. Neighbouring patches share their corners, so a
// mark is in only one cell.
struct Patch {
    corner: vec2<f32>,
    sides: mat2x2<f32>,
    twist: vec2<f32>,
    seed: u32,
}

fn patch_of(cell: vec2<i32>) -> Patch {
    let n = search.cell_texels;
    // Beyond the border, extrapolate the surface.
    let inside = clamp(cell, vec2(0), max((vec2<i32>(textureDimensions(positions)) - 1) / n - 1, vec2(0)));
    let beyond = vec2<f32>(cell - inside);
    let own = rest_at(positions, inside * n);
    let right = rest_slope(positions, own, inside * n, vec2(n, 0));
    let down = rest_slope(positions, own, inside * n, vec2(0, n));
    let bend = rest_at(positions, (inside + 1) * n).P - own.P - right.xyz - down.xyz;
    let is_whole = right.w * down.w > 0.0 && length(bend) < 0.3 * min(length(right.xyz), length(down.xyz));
    let twist = select(vec3(0.0), bend, is_whole);

    // The weights are uneven, so that a roof at 45 degrees does not tie between two axes.
    let facing = abs(cross(normalize(right.xyz + 1e-30), down.xyz)) * vec3(0.93, 1.09, 1.0);
    let axis = select(select(2u, 1u, facing.y > facing.z), 0u, facing.x > max(facing.y, facing.z));
    let is = vec3<f32>(vec3(axis) == vec3(0u, 1u, 2u));
    let flatten = mat2x3(vec3(1.0 - is.x, 0.0, is.x), vec3(0.0, 1.0 - is.y, is.y));
    return Patch(
        (own.P + right.xyz * beyond.x + down.xyz * beyond.y + twist * beyond.x * beyond.y) * flatten,
        mat2x2((right.xyz + twist * beyond.y) * flatten, (down.xyz + twist * beyond.x) * flatten),
        twist * flatten,
        own.seed * 4u + axis,
    );
}

// Prepends to `earlier` the marks of one grid that lie in the patch. `share` is the fraction of marks that show.
fn in_grid(area: Patch, side: f32, seed: u32, share: f32, layer: u32, earlier: vec4<u32>) -> vec4<u32> {
    let a = area.sides[0] / side;
    let b = area.sides[1] / side;
    let twist = area.twist / side;
    let back = mat2x2(b.y, -a.y, -b.x, a.x) * (1.0 / (a.x * b.y - a.y * b.x));
    let origin = floor(area.corner / side);
    // A random offset keeps the edges of faces off the grid lines.
    let corner = area.corner / side - origin + vec2<f32>(vec2(seed, seed >> 8u) & vec2(255u)) / 256.0;
    let low = floor(corner + min(min(a, b), min(a + b + twist, vec2(0.0))));
    let high = min(floor(corner + max(max(a, b), max(a + b + twist, vec2(0.0)))), low + 7.0);

    var marks = earlier;
    var at = low;
    while at.y <= high.y {
        let cell = bitcast<vec2<u32>>(texel_of(origin + at));
        // Ranks follow Roberts' R2 sequence, so the marks below any threshold are spread evenly.
        let rank = f32((cell.x * 0xc13fa9a9u + cell.y * 0x91e10da5u + seed) >> 8u) / 16777216.0;
        let size = sqrt(saturate((share - rank) / (GROWING * share) + 0.5));
        let dice = hash(cell.x + 65599u * cell.y + seed);
        let point = at + 0.1 + vec2<f32>(vec2(dice, dice >> 8u) & vec2(255u)) * (0.8 / 255.0);
        var place = back * (point - corner);
        place -= back * twist * place.x * place.y;
        if size > 0.1 && min(place.x, place.y) >= 0.0 && max(place.x, place.y) < 1.0 {
            let steps = vec3<u32>(vec3(texel_of(place * 64.0), int_of(size * 31.0)));
            marks = vec4(steps.x | (steps.y << 6u) | (steps.z << 12u) | (layer << 17u) | (dice & 0xfff80000u), marks.xyz);
        }
        at = select(vec2(low.x, at.y + 1.0), vec2(at.x + 1.0, at.y), at.x < high.x);
    }
    return marks;
}

@fragment
fn find(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    let area = patch_of(texel_of(position.xy) - search.margin_cells);
    let size = abs(determinant(area.sides));
    let squeeze = (dot(area.sides[0], area.sides[0]) + dot(area.sides[1], area.sides[1])) / size;
    // Skip surfaces that are edge-on, too thin to have a derivative, or too far from the origin for float precision.
    if !(squeeze < 40.0 && size > 1e-12 * dot(area.corner, area.corner)) {
        return vec4(0u);
    }
    let level = log2(sqrt(size) * search.spacing / (search.texel * f32(search.cell_texels)));
    var marks = vec4(0u);
    // Add the lower layers last, so that they are kept if the cell overflows.
    for (var i = 2u * LAYERS; i > 0u; i--) {
        let layer = (i - 1u) / 2u;
        // Each layer switches grids at a different distance.
        let stagger = f32(layer) / f32(LAYERS);
        let grid = floor(level - stagger) + f32(i & 1u);
        let octaves = grid + stagger - level;
        let share = (1.0 - abs(octaves)) * exp2(2.0 * octaves) * saturate(2.0 - squeeze / 20.0);
        let seed = hash(area.seed + (layer << 18u) + (u32(int_of(grid + 128.0)) << 20u));
        marks = in_grid(area, exp2(grid + stagger), seed, max(share, 1e-6), layer, marks);
    }
    return marks;
}

// 1 on a smooth surface, and 0 at a silhouette or crease. A mark there can vanish between frames, so it is drawn small.
fn room_at(p: vec2<f32>) -> f32 {
    let reach = max(0.45 * search.spacing / search.texel, 1.5);
    let last = vec2<f32>(textureDimensions(positions)) - 1.0;
    let texel = texel_of(clamp(round((p - 0.5) / search.texel), vec2(ceil(reach)), max(last - ceil(reach), vec2(ceil(reach)))));
    let own = rest_at(positions, texel);
    var room = 0.0;
    // The samples spiral inwards, so that the result falls gradually near a silhouette.
    var turn = vec2(0.0, 1.0);
    for (var i = 0; i < 4; i++) {
        let way = texel_of(round(turn * reach));
        let one = rest_at(positions, texel + way);
        let other = rest_at(positions, texel - way);
        let bend = length(one.P + other.P - 2.0 * own.P) / max(distance(one.P, other.P), 1e-30);
        room += saturate(2.0 - 5.0 * bend) * f32(one.seed == own.seed && other.seed == own.seed);
        turn = 0.62 * vec2(turn.x - turn.y, turn.x + turn.y);
    }
    return room / 4.0;
}

// Writes one mark per texel: its centre, its size, and its seed and layer.
@fragment
fn list(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    let index = u32(position.x) + LIST_WIDTH * u32(position.y);
    let row = index / search.tiles.x;
    let first = vec2<i32>(vec2(index % search.tiles.x, row % search.tiles.y)) * search.tile_cells;
    let layer = row / search.tiles.y / search.slots;
    var to_skip = i32(row / search.tiles.y % search.slots);

    var at = vec2(-1, 0);
    var mark = 0u;
    let last = search.tile_cells - 1;
    // Mesa 22.3 loses values loaded in the last iteration of a loop whose exit test is at the bottom.
    while to_skip >= 0 && min(at.x, at.y) < last {
        at = select(vec2(0, at.y + 1), vec2(at.x + 1, at.y), at.x < last);
        let marks = textureLoad(found, first + at, 0);
        let counts = vec4<i32>(((marks >> vec4(17u)) & vec4(3u)) == vec4(layer)) * vec4<i32>(marks != vec4(0u));
        let before = vec4(0, counts.x, counts.x + counts.y, counts.x + counts.y + counts.z);
        let picked = marks * vec4<u32>(counts) * vec4<u32>(before == vec4(to_skip));
        mark = picked.x | picked.y | picked.z | picked.w;
        to_skip -= before.w + counts.w;
    }
    if mark == 0u {
        return vec4(0u);
    }

    let cell = search.texel * f32(search.cell_texels);
    let place = (vec2<f32>(vec2(mark, mark >> 6u) & vec2(63u)) + 0.5) / 64.0;
    let centre = (vec2<f32>(first + at - search.margin_cells) + place) * cell + 0.5;
    let outside = max(-centre, centre - search.picture_size) / (f32(search.margin_cells) * cell);
    let size = f32((mark >> 12u) & 31u) / 31.0 * mix(0.4, 1.0, room_at(centre)) * saturate(2.0 - 2.0 * max(outside.x, outside.y));
    return vec4(bitcast<vec3<u32>>(vec3(centre, size)), mark >> 17u);
}
