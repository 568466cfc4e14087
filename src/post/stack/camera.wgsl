// Maps a pixel of the picture to the camera's own colour and depth textures, and reconstructs view space from depth.
#define_import_path bevy_stylize::camera

#import bevy_stylize::{depth::normal_of_slope, fog::Fogs, linear::from_space, picture::{blended, pixel}, rounding::texel_of}

struct Camera {
    view_from_clip: mat4x4<f32>,
    clip_from_view: mat4x4<f32>,
    world_from_view: mat4x4<f32>,
    viewport: vec4<f32>,
    // The origin and size of the rectangle of main-pass pixels whose centres are in the picture.
    main_pass: vec4<f32>,
    fog: Fogs,
    // The picture's origin in the main pass, and the main-pass pixels per picture pixel.
    depth_origin: vec2<f32>,
    depth_scale: vec2<f32>,
    // 0 unless the scene is drawn at low resolution. Then it selects the upscaling filter: `BLOCKS` or `SMOOTHED`.
    enlarging: u32,
    is_bent: u32,
    // The camera's `CompositingSpace`. See `linear.wgsl`.
    space: u32,
    least_alpha: f32,
}

const BLOCKS: u32 = 1u;
const SMOOTHED: u32 = 2u;

fn in_main_pass(camera: Camera, p: vec2<f32>) -> vec2<f32> {
    let area = camera.main_pass;
    return clamp(camera.depth_origin + p * camera.depth_scale, area.xy + 0.5, area.xy + area.zw - 0.5);
}

// Maps `p` to the main pass. If an effect has distorted the picture, `origins` holds each pixel's source UV.
fn in_camera(camera: Camera, origins: texture_2d<f32>, p: vec2<f32>) -> vec2<f32> {
    return in_main_pass(camera, select(p, pixel(origins, vec2<i32>(p)).xy * camera.viewport.zw, camera.is_bent != 0u));
}

// The picture's colour at `p`, from the camera's own texture.
fn camera_color(camera: Camera, colors: texture_2d<f32>, p: vec2<f32>) -> vec4<f32> {
    var color: vec4<f32>;
    if camera.enlarging == SMOOTHED {
        color = blended(colors, in_main_pass(camera, p));
    } else {
        let within = camera.viewport.xy + clamp(p, vec2(0.5), camera.viewport.zw - 0.5);
        color = textureLoad(colors, texel_of(select(within, in_main_pass(camera, p), camera.enlarging == BLOCKS)), 0);
    }
    return from_space(vec4(color.rgb, max(color.a, camera.least_alpha)), camera.space);
}

fn device_position(camera: Camera, p: vec2<f32>, depth: f32) -> vec3<f32> {
    let share = (floor(p) + 0.5 - camera.depth_origin) / (camera.viewport.zw * camera.depth_scale);
    return vec3((share - 0.5) * vec2(2.0, -2.0), max(depth, 1e-9));
}

// Reconstructs the view-space position of the main-pass pixel `p` at `depth`.
fn view_position(camera: Camera, p: vec2<f32>, depth: f32) -> vec3<f32> {
    let point = camera.view_from_clip * vec4(device_position(camera, p, depth), 1.0);
    return point.xyz / point.w;
}

// Reconstructs that pixel's view-space normal from the result of `depth_slope`.
fn view_normal(camera: Camera, p: vec2<f32>, depth: f32, slope: vec2<f32>) -> vec3<f32> {
    return normal_of_slope(slope, device_position(camera, p, depth), camera.viewport.zw * camera.depth_scale, camera.clip_from_view);
}
