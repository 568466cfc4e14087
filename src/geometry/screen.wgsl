// The view that a mesh is drawn again in. Lengths on screen are physical pixels.
#define_import_path bevy_stylize::internal::screen

#import bevy_render::view::View

@group(0) @binding(0) var<uniform> view: View;

// The width of a pixel in world units, at a point whose clip position has this w.
fn pixel_size(w: f32) -> f32 {
    return 2.0 * w / (view.clip_from_view[1][1] * view.main_pass_viewport.w);
}

fn to_pixel(clip: vec4<f32>) -> vec2<f32> {
    return view.main_pass_viewport.xy + (clip.xy / clip.w * vec2(0.5, -0.5) + 0.5) * view.main_pass_viewport.zw;
}

fn to_ndc(pixel: vec2<f32>) -> vec2<f32> {
    return ((pixel - view.main_pass_viewport.xy) / view.main_pass_viewport.zw - 0.5) * vec2(2.0, -2.0);
}

// The position in view space, and the clip position's w, of what a pixel shows at `depth`.
fn unproject(pixel: vec2<f32>, depth: f32) -> vec4<f32> {
    let point = view.view_from_clip * vec4(to_ndc(pixel), max(depth, 1e-12), 1.0);
    return vec4(point.xyz, 1.0) / point.w;
}

// The border of the viewport is repeated, so no line runs along it.
fn within_view(pixel: vec2<i32>) -> vec2<i32> {
    return clamp(pixel, vec2<i32>(view.main_pass_viewport.xy), vec2<i32>(view.main_pass_viewport.xy + view.main_pass_viewport.zw) - 1);
}
