// Finds a pixel of the picture in the camera's own textures.
#define_import_path bevy_stylize::camera

#import bevy_stylize::{depth::{Fog, normal_of_slope}, picture::pixel}

struct Camera {
    view_from_clip: mat4x4<f32>,
    clip_from_view: mat4x4<f32>,
    world_from_view: mat4x4<f32>,
    viewport: vec4<f32>,
    fog: Fog,
    // Below 1 under a `MainPassResolutionOverride`.
    depth_scale: vec2<f32>,
    is_bent: u32,
    // See `linear.wgsl`.
    space: u32,
    least_alpha: f32,
}

// Where the main pass drew.
fn drawn_viewport(camera: Camera) -> vec4<f32> {
    return vec4(camera.viewport.xy, round(camera.viewport.zw * camera.depth_scale));
}

// If an effect has bent the picture, `origins` holds where each pixel came from.
fn in_camera(camera: Camera, origins: texture_2d<f32>, p: vec2<f32>) -> vec2<f32> {
    let origin = select(p, pixel(origins, vec2<i32>(p)).xy * camera.viewport.zw, camera.is_bent != 0u);
    return camera.viewport.xy + clamp(origin * camera.depth_scale, vec2(0.5), drawn_viewport(camera).zw - 0.5);
}

fn device_position(camera: Camera, p: vec2<f32>, depth: f32) -> vec3<f32> {
    let viewport = drawn_viewport(camera);
    return vec3(((floor(p) + 0.5 - viewport.xy) / viewport.zw - 0.5) * vec2(2.0, -2.0), max(depth, 1e-9));
}

// The position in view space of what the camera's pixel `p` shows at `depth`.
fn view_position(camera: Camera, p: vec2<f32>, depth: f32) -> vec3<f32> {
    let point = camera.view_from_clip * vec4(device_position(camera, p, depth), 1.0);
    return point.xyz / point.w;
}

// Its normal there, from `depth_slope`.
fn view_normal(camera: Camera, p: vec2<f32>, depth: f32, slope: vec2<f32>) -> vec3<f32> {
    return normal_of_slope(slope, device_position(camera, p, depth), drawn_viewport(camera).zw, camera.clip_from_view);
}
