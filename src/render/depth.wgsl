// Reads a reverse-Z depth buffer: 1 at the near plane, 0 where nothing was drawn. It is bound as a float texture, since
// GLSL cannot load from a depth texture.
#define_import_path bevy_stylize::depth

#import bevy_stylize::rounding::texel_of

#ifdef MULTISAMPLED

fn load_depth(depths: texture_multisampled_2d<f32>, pixel: vec2<i32>, sample: i32) -> f32 {
    return textureLoad(depths, pixel, sample).x;
}

#else

@group(0) @binding(13) var nearest_sampler: sampler;

fn load_depth(depths: texture_2d<f32>, pixel: vec2<i32>, sample: i32) -> f32 {
#if AVAILABLE_STORAGE_BUFFER_BINDINGS == 0
    // On WebGL2, a depth texture with no sampler defaults to linear filtering, and so reads as 0.
    let uv = (vec2<f32>(pixel) + 0.5) / vec2<f32>(textureDimensions(depths));
    return textureSampleLevel(depths, nearest_sampler, uv, 0.0).x;
#else
    return textureLoad(depths, pixel, 0).x;
#endif
}

#endif

// The depth gradient per pixel. Each axis uses the one-sided difference on the side where the surface stays planar. A
// curve or a sliver has no such side, and uses the median of the four neighbouring differences.
fn depth_slope(
#ifdef MULTISAMPLED
    depths: texture_multisampled_2d<f32>,
#else
    depths: texture_2d<f32>,
#endif
    pixel: vec2<i32>,
    sample: i32,
    viewport: vec4<f32>,
) -> vec2<f32> {
    let first = texel_of(viewport.xy);
    let last = first + texel_of(viewport.zw) - 1;
    let own = load_depth(depths, pixel, sample);
    var around: array<vec2<f32>, 4>;
    for (var i = 0; i < 4; i++) {
        let step = i - 2 + i32(i > 1);
        around[i] = vec2(
            load_depth(depths, clamp(pixel + vec2(step, 0), first, last), sample),
            load_depth(depths, clamp(pixel + vec2(0, step), first, last), sample),
        );
    }
    // Penalise a side that is background or outside the viewport.
    let lacks_before = select(vec2(0.0), vec2(1.0), around[1] <= vec2(0.0)) + vec2<f32>(pixel == first);
    let lacks_after = select(vec2(0.0), vec2(1.0), around[2] <= vec2(0.0)) + vec2<f32>(pixel == last);
    let bend_before = abs(own - 2.0 * around[1] + around[0]) + lacks_before;
    let bend_after = abs(own - 2.0 * around[2] + around[3]) + lacks_after;
    let slopes = mat4x2(around[1] - around[0], own - around[1], around[2] - own, around[3] - around[2]);
    let median = (max(min(slopes[0], slopes[1]), min(slopes[2], slopes[3])) + min(max(slopes[0], slopes[1]), max(slopes[2], slopes[3]))) / 2.0;
    let has_straight_side = 3.0 * min(bend_before, bend_after) < max(bend_before, bend_after);
    return select(median, select(slopes[1], slopes[2], bend_after < bend_before), has_straight_side);
}

// The view-space normal of a surface with this depth gradient. On a plane, depth is linear in screen x and y, which
// gives the plane's equation in clip space.
fn normal_of_slope(slope: vec2<f32>, ndc: vec3<f32>, size: vec2<f32>, clip_from_view: mat4x4<f32>) -> vec3<f32> {
    let per_ndc = slope * size * vec2(0.5, -0.5);
    return normalize((vec4(-per_ndc, 1.0, dot(per_ndc, ndc.xy) - ndc.z) * clip_from_view).xyz);
}
