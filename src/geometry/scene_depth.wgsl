// The depth of the opaque scene: 1 at the near plane, 0 where there is nothing.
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

// Where a sample lies in its pixel, by the standard pattern for four.
fn sample_position(sample: i32) -> vec2<f32> {
    let pattern = vec2(f32((0x5173 >> u32(4 * sample)) & 7), f32(2 * sample + 1)) / 8.0;
    return select(vec2(0.5), pattern, sample_count() == 4);
}
