// The view uniform, and conversions between clip, view and screen space. Lengths on screen are physical pixels.
#define_import_path bevy_stylize::internal::screen

#import bevy_render::view::View
#import bevy_stylize::rounding::texel_of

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
    return vec4(point.xyz, 1.0) * (1.0 / point.w);
}

// Clamps to the viewport. Repeating the border pixels keeps edge detection from finding a line there.
fn within_view(pixel: vec2<i32>) -> vec2<i32> {
    return clamp(pixel, texel_of(view.main_pass_viewport.xy), texel_of(view.main_pass_viewport.xy + view.main_pass_viewport.zw) - 1);
}

// The change in depth from moving one pixel's width along the view axis.
fn depth_per_pixel(depth: f32) -> f32 {
    let is_orthographic = view.clip_from_view[3].w == 1.0;
    return abs(pixel_size(1.0) * (view.clip_from_view[2].z + select(depth, 0.0, is_orthographic)));
}

// `depth`, moved towards the camera by the size of so many pixels.
fn nearer(pixel: vec2<f32>, depth: f32, pixels: f32) -> f32 {
    let point = unproject(pixel, depth);
    let clip = view.clip_from_view * vec4(point.xy, point.z + pixels * pixel_size(point.w), 1.0);
    return select(1.0, saturate(clip.z / clip.w), clip.w > 0.0);
}

// Like `nearer`, for a clip-space vertex. Its position on screen does not change.
fn nearer_clip(clip: vec4<f32>, pixels: f32) -> vec4<f32> {
    let per_unit = select(view.clip_from_view[3].z, view.clip_from_view[2].z, view.clip_from_view[3].w == 1.0);
    return vec4(clip.xy, clip.z + pixels * abs(pixel_size(1.0)) * per_unit, clip.w);
}

// For vertex `index` of a six-vertex quad: x is 1 at the far end, and y is 1 on the left side.
fn quad_corner(index: u32) -> vec2<f32> {
    return vec2<f32>((vec2(0x32u, 0x2cu) >> vec2(index % 6u)) & vec2(1u));
}
