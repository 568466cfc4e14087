// Finds a pixel of the picture in the camera's own textures.
#define_import_path bevy_stylize::camera

#import bevy_stylize::{depth::normal_of_slope, fog::Fogs, linear::from_space, picture::{blended, pixel}, rounding::texel_of}

struct Camera {
    view_from_clip: mat4x4<f32>,
    clip_from_view: mat4x4<f32>,
    world_from_view: mat4x4<f32>,
    viewport: vec4<f32>,
    // The corner and the size of the main pass's pixels whose middles are in the picture.
    main_pass: vec4<f32>,
    fog: Fogs,
    // Where the picture's corner is in that, and its pixels to one of the picture.
    depth_origin: vec2<f32>,
    depth_scale: vec2<f32>,
    // Whether the camera's colours are laid out so too, as `BLOCKS` or to be `SMOOTHED`.
    enlarging: u32,
    is_bent: u32,
    // See `linear.wgsl`.
    space: u32,
    least_alpha: f32,
}

const BLOCKS: u32 = 1u;
const SMOOTHED: u32 = 2u;

fn in_main_pass(camera: Camera, p: vec2<f32>) -> vec2<f32> {
    let area = camera.main_pass;
    return clamp(camera.depth_origin + p * camera.depth_scale, area.xy + 0.5, area.xy + area.zw - 0.5);
}

// If an effect has bent the picture, `origins` holds where each pixel came from.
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

// The position in view space of what the camera's pixel `p` shows at `depth`.
fn view_position(camera: Camera, p: vec2<f32>, depth: f32) -> vec3<f32> {
    let point = camera.view_from_clip * vec4(device_position(camera, p, depth), 1.0);
    return point.xyz / point.w;
}

// Its normal there, from `depth_slope`.
fn view_normal(camera: Camera, p: vec2<f32>, depth: f32, slope: vec2<f32>) -> vec3<f32> {
    return normal_of_slope(slope, device_position(camera, p, depth), camera.viewport.zw * camera.depth_scale, camera.clip_from_view);
}
