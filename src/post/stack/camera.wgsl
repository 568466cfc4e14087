// Finds a pixel of the picture in the camera's own textures.
#define_import_path bevy_stylize::internal::camera

#import bevy_stylize::picture::pixel

struct Camera {
    view_from_clip: mat4x4<f32>,
    viewport: vec4<f32>,
    is_bent: u32,
}

// If an effect has bent the picture, `origins` holds where each pixel came from.
fn in_camera(camera: Camera, origins: texture_2d<f32>, p: vec2<f32>) -> vec2<f32> {
    let size = camera.viewport.zw;
    let origin = select(p, pixel(origins, vec2<i32>(p)).xy * size, camera.is_bent != 0u);
    return camera.viewport.xy + clamp(origin, vec2(0.5), size - 0.5);
}

// The position in view space of what the camera's pixel `p` shows at `depth`.
fn view_position(camera: Camera, p: vec2<f32>, depth: f32) -> vec3<f32> {
    let ndc = ((floor(p) + 0.5 - camera.viewport.xy) / camera.viewport.zw - 0.5) * vec2(2.0, -2.0);
    let point = camera.view_from_clip * vec4(ndc, max(depth, 1e-9), 1.0);
    return point.xyz / point.w;
}
