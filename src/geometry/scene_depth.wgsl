// Reads the opaque scene's depth buffer. It is reverse-Z: 1 at the near plane, 0 where nothing was drawn.
#define_import_path bevy_stylize::internal::scene_depth

#import bevy_stylize::depth::load_depth

#ifdef MULTISAMPLED
@group(1) @binding(1) var depth_texture: texture_multisampled_2d<f32>;
#else
@group(1) @binding(1) var depth_texture: texture_2d<f32>;
#endif

fn scene_depth(pixel: vec2<i32>, sample: i32) -> f32 {
    return load_depth(depth_texture, pixel, sample);
}

fn sample_count() -> i32 {
    return #{SAMPLES};
}

// A sample's position in its pixel, by the standard MSAA patterns. Each hex digit is a coordinate in sixteenths.
fn sample_position(sample: i32) -> vec2<f32> {
#if SAMPLES == 2
    let digits = vec2(0x4cu, 0x4cu);
#else if SAMPLES == 4
    let digits = vec2(0xa2e6u, 0xea62u);
#else if SAMPLES == 8
    let digits = vec2(0xfb135d79u, 0x1f7d39b5u);
#else
    let digits = vec2(8u);
#endif
    return vec2<f32>((digits >> vec2(4u * u32(sample))) & vec2(15u)) / 16.0;
}
