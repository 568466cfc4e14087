// Shrinks the picture to one pixel per block, and enlarges that. Each pixel is read once,
// whatever the size of the blocks.
#define_import_path bevy_stylize::pixelate::blocks

#import bevy_stylize::{linear::encoded, picture::pixel}
#import bevy_stylize::rounding::{texel_of, uints_of}

// See `grid.rs`.
struct Grid {
    count: vec2<u32>,
    origin: vec2<i32>,
    phase: vec2<u32>,
    size: i32,
    least_alpha: f32,
}

@group(0) @binding(0) var<uniform> grid: Grid;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var rows: texture_2d<u32>;

fn middle_of(blocks: Grid, block: vec2<i32>) -> vec2<i32> {
    return blocks.origin + block * blocks.size + blocks.size / 2;
}

fn color_at(p: vec2<i32>) -> vec4<f32> {
    let color = pixel(picture, p);
    if grid.least_alpha >= 0.0 {
        return encoded(vec4(color.rgb, max(color.a, grid.least_alpha)));
    }
    return color;
}

// A block's first and last pixel. Those at the border may be cut short.
fn bounds(block: vec2<i32>) -> vec4<i32> {
    let corner = grid.origin + block * grid.size;
    let last = vec2<i32>(textureDimensions(picture)) - 1;
    return clamp(vec4(corner, corner + grid.size - 1), vec4(0), last.xyxy);
}

@fragment
fn sum_rows(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    let p = texel_of(position.xy);
    let block = bounds(p);
    var sum = vec4(0u);
    for (var x = block.x; x <= block.z; x++) {
        sum += uints_of(color_at(vec2(x, p.y)) * 255.0 + 0.5);
    }
    return sum;
}

@fragment
fn mean(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = texel_of(position.xy);
    let block = bounds(p);
    var sum = vec4(0u);
    for (var y = block.y; y <= block.w; y++) {
        sum += textureLoad(rows, vec2(p.x, y), 0);
    }
    let size = block.zw - block.xy + 1;
    return vec4<f32>(sum) / f32(255 * size.x * size.y);
}

@fragment
fn center(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return color_at(middle_of(grid, texel_of(position.xy)));
}

@fragment
fn enlarge(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return pixel(picture, texel_of((position.xy - vec2<f32>(grid.origin)) / f32(grid.size)));
}
