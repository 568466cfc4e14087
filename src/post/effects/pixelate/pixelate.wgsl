// Downsamples the picture to one texel per block, then upscales it with nearest filtering. Each pixel is read once,
// whatever the size of the blocks.
#define_import_path bevy_stylize::pixelate::blocks

#import bevy_stylize::{camera::{Camera, camera_color}, picture::pixel}
#import bevy_stylize::rounding::{texel_of, uints_of}

// See `grid.rs`.
struct Grid {
    count: vec2<u32>,
    origin: vec2<f32>,
    phase: vec2<u32>,
    size: f32,
    padding: f32,
}

struct Shrink {
    view: Camera,
    grid: Grid,
    is_uncopied: vec4<u32>,
}

@group(0) @binding(0) var<uniform> shrink: Shrink;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var rows: texture_2d<u32>;

fn middle_of(blocks: Grid, block: vec2<i32>) -> vec2<i32> {
    return texel_of(blocks.origin + (vec2<f32>(block) + 0.5) * blocks.size);
}

fn color_at(p: vec2<i32>) -> vec4<f32> {
    if shrink.is_uncopied.x != 0u {
        return camera_color(shrink.view, picture, vec2<f32>(p) + 0.5);
    }
    return pixel(picture, p);
}

// A block's first and last pixel. Those at the border may be cut short.
fn bounds(block: vec2<i32>) -> vec4<i32> {
    let corners = shrink.grid.origin.xyxy + vec4<f32>(vec4(block, block + 1)) * shrink.grid.size;
    let pixels = clamp(ceil(corners - 0.5) - vec4(0.0, 0.0, 1.0, 1.0), vec4(0.0), shrink.view.viewport.zwzw - 1.0);
    return vec4(texel_of(pixels.xy), texel_of(pixels.zw));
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
    return color_at(middle_of(shrink.grid, texel_of(position.xy)));
}

@fragment
fn enlarge(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return pixel(picture, texel_of((position.xy - shrink.grid.origin) / shrink.grid.size));
}
