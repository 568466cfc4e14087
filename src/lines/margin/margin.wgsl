// Gives each pixel near a shape that shape's depth and motion: along rows, and then along columns.

#import bevy_stylize::internal::{scene_depth::scene_depth, screen::{unproject, within_view}}

@group(0) @binding(2) var<uniform> reach: vec4<i32>;
#ifdef MULTISAMPLED
@group(1) @binding(0) var motions: texture_multisampled_2d<f32>;
#else
@group(1) @binding(0) var motions: texture_2d<f32>;
#endif
// The bits of the nearest depth in the row, of its motion, and of the pixel's own depth.
@group(1) @binding(0) var nearest_in_row: texture_2d<u32>;

// A shape counts if it is this much nearer, as a share of its distance.
const GAP: f32 = 0.05;

@fragment
fn rows(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    let pixel = vec2<i32>(position.xy);
    let own = scene_depth(pixel, 0);
    var best = pixel;
    var nearest = own;
    for (var x = -reach.x; x <= reach.x; x++) {
        let other = within_view(pixel + vec2(x, 0));
        let depth = scene_depth(other, 0);
        best = select(best, other, depth > nearest);
        nearest = max(nearest, depth);
    }
    var motion = vec2(0.0);
#ifdef MOVES
    motion = textureLoad(motions, best, 0).xy;
#endif
    return bitcast<vec4<u32>>(vec4(nearest, motion, own));
}

struct Margin {
#ifdef MOVES
    @location(0) motion: vec2<f32>,
#endif
    @builtin(frag_depth) depth: f32,
}

fn row_at(pixel: vec2<i32>) -> vec4<f32> {
    return bitcast<vec4<f32>>(textureLoad(nearest_in_row, within_view(pixel), 0));
}

@fragment
fn columns(@builtin(position) position: vec4<f32>) -> Margin {
    let pixel = vec2<i32>(position.xy);
    var best = vec4(0.0);
    for (var y = -reach.x; y <= reach.x; y++) {
        let other = row_at(pixel + vec2(0, y));
        best = select(best, other, other.x > best.x);
    }
    let own = row_at(pixel).w;
    let near = -unproject(position.xy, best.x).z;
    if best.x <= 0.0 || (own > 0.0 && -unproject(position.xy, own).z - near < GAP * abs(near)) {
        discard;
    }
    var out: Margin;
#ifdef MOVES
    out.motion = best.yz;
#endif
    out.depth = best.x;
    return out;
}
