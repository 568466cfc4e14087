// Helpers for drawing into a render target at full or reduced resolution. Texel i stands for pixel i × step; `steps`
// holds that step and the full size. The scene's depth buffer cannot be attached to such a target, so `is_seen` does
// the depth test in the shader.
#define_import_path bevy_stylize::internal::reduced

#import bevy_stylize::internal::{scene_depth::scene_depth, screen::{pixel_size, unproject, view, within_view}}
#import bevy_stylize::rounding::texel_of

fn reduced_clip(world: vec3<f32>, steps: vec3<f32>) -> vec4<f32> {
    let clip = view.unjittered_clip_from_world * vec4(world, 1.0);
    let texels = ceil(steps.yz / steps.x);
    let scale = steps.yz / (steps.x * texels);
    let shift = (scale + (1.0 - 1.0 / steps.x) / texels - 1.0) * vec2(1.0, -1.0);
    return vec4(clip.xy * scale + shift * clip.w, clip.zw);
}

// The main-pass pixel that a fragment stands for.
fn main_pixel(position: vec2<f32>, steps: vec3<f32>) -> vec2<f32> {
    return view.main_pass_viewport.xy + (floor(position) * steps.x + 0.5) * view.main_pass_viewport.zw / steps.yz;
}

fn is_seen(position: vec4<f32>, steps: vec3<f32>) -> bool {
    let pixel = main_pixel(position.xy, steps);
    let own = unproject(pixel, position.z);
    let seen = unproject(pixel, scene_depth(within_view(texel_of(pixel)), 0));
    return abs(seen.z - own.z) < 0.5 * pixel_size(own.w) + fwidth(own.z) * steps.z / (steps.x * view.main_pass_viewport.w);
}
