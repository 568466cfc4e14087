// Shrinks the picture to one pixel per block, and enlarges that. Each pixel is read once,
// whatever the size of the blocks.

#import bevy_stylize::picture::{pixel, pixel_bytes}

struct Pixelate {
    @size(16) size: i32,
}

@group(0) @binding(0) var<uniform> pixelate: Pixelate;
@group(0) @binding(2) var picture: texture_2d<f32>;
@group(0) @binding(3) var rows: texture_2d<u32>;

// Blocks at the right and bottom may be cut short.
fn extent(block: vec2<i32>) -> vec2<i32> {
    return min(vec2<i32>(textureDimensions(picture)) - block * pixelate.size, vec2(pixelate.size));
}

@fragment
fn sum_rows(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    let p = vec2<i32>(position.xy);
    let width = extent(p).x;
    var sum = vec4(0u);
    for (var x = 0; x < width; x++) {
        sum += pixel_bytes(picture, vec2(p.x * pixelate.size + x, p.y));
    }
    return sum;
}

@fragment
fn mean(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let block = vec2<i32>(position.xy);
    let size = extent(block);
    var sum = vec4(0u);
    for (var y = 0; y < size.y; y++) {
        sum += textureLoad(rows, vec2(block.x, block.y * pixelate.size + y), 0);
    }
    return vec4<f32>(sum) / f32(255 * size.x * size.y);
}

@fragment
fn center(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return pixel(picture, vec2<i32>(position.xy) * pixelate.size + pixelate.size / 2);
}

@fragment
fn enlarge(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return pixel(picture, vec2<i32>(position.xy / f32(pixelate.size)));
}
