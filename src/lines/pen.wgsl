// The style that all lines share, and the view that they are drawn in. Lengths on screen are
// physical pixels.
#define_import_path bevy_stylize::internal::pen

#import bevy_render::view::View
#import bevy_stylize::internal::noise::value_noise

// See `uniform.rs`.
struct Pen {
    color: vec4<f32>,
    fog: vec4<f32>,
    fog_opacity: f32,
    pixel_width: f32,
    world_width: f32,
    widest: f32,
    fade: vec2<f32>,
    scale_factor: f32,
    wobbles: u32,
    wobble: f32,
    wobble_length: f32,
    wobble_seed: f32,

    vertex_stride: u32,
    morph_count: u32,
    first_edge: u32,

    silhouettes: u32,
    borders: u32,
    cos_crease: f32,
    hidden_opacity: f32,
    dash_length: f32,

    is_cut_out: u32,

    sensitivity: vec3<f32>,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<uniform> pen: Pen;

// The width of a pixel in world units, at a point whose clip position has this w.
fn pixel_size(w: f32) -> f32 {
    return 2.0 * w / (view.clip_from_view[1][1] * view.viewport.w);
}

fn width_at(w: f32) -> f32 {
    return min(pen.pixel_width + pen.world_width / pixel_size(w), pen.widest);
}

// What distance and fog leave of a line. It fades to what is behind it, which is fogged already.
fn strength_at(distance: f32) -> f32 {
    let clear = saturate(1.0 - distance * pen.fog.x - pen.fog.y) * exp(-distance * (pen.fog.z + distance * pen.fog.w));
    return saturate(1.0 - distance * pen.fade.x - pen.fade.y) * mix(1.0, clear, pen.fog_opacity);
}

// The pen's colour, multiplied by how much it covers.
fn inked(coverage: f32) -> vec4<f32> {
    return vec4(pen.color.rgb, 1.0) * pen.color.a * coverage;
}

// How far the hand strays at `pixel`.
fn waver(pixel: vec2<f32>) -> vec2<f32> {
#ifdef WOBBLE
    return value_noise(vec3(pixel / pen.wobble_length, pen.wobble_seed)).xy * pen.wobble;
#else
    return vec2(0.0);
#endif
}

fn to_pixel(clip: vec4<f32>) -> vec2<f32> {
    return view.viewport.xy + (clip.xy / clip.w * vec2(0.5, -0.5) + 0.5) * view.viewport.zw;
}

fn to_ndc(pixel: vec2<f32>) -> vec2<f32> {
    return ((pixel - view.viewport.xy) / view.viewport.zw - 0.5) * vec2(2.0, -2.0);
}

// The position in view space, and the clip position's w, of what a pixel shows at `depth`.
fn unproject(pixel: vec2<f32>, depth: f32) -> vec4<f32> {
    let point = view.view_from_clip * vec4(to_ndc(pixel), max(depth, 1e-12), 1.0);
    return vec4(point.xyz, 1.0) / point.w;
}

// The border of the viewport is repeated, so no line runs along it.
fn within_view(pixel: vec2<i32>) -> vec2<i32> {
    return clamp(pixel, vec2<i32>(view.viewport.xy), vec2<i32>(view.viewport.xy + view.viewport.zw) - 1);
}
