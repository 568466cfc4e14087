// Reads a depth buffer: 1 at the near plane, 0 where there is nothing. It is bound as a plain
// float, since GLSL cannot load from a depth texture.
#define_import_path bevy_stylize::internal::depth

#ifdef MULTISAMPLED

fn load_depth(depths: texture_multisampled_2d<f32>, pixel: vec2<i32>, sample: i32) -> f32 {
    return textureLoad(depths, pixel, sample).x;
}

#else

@group(0) @binding(13) var nearest_sampler: sampler;

fn load_depth(depths: texture_2d<f32>, pixel: vec2<i32>, sample: i32) -> f32 {
#if AVAILABLE_STORAGE_BUFFER_BINDINGS == 0
    // On WebGL2, depth that has no sampler has a linear filter, and so reads as 0.
    let uv = (vec2<f32>(pixel) + 0.5) / vec2<f32>(textureDimensions(depths));
    return textureSampleLevel(depths, nearest_sampler, uv, 0.0).x;
#else
    return textureLoad(depths, pixel, 0).x;
#endif
}

#endif
