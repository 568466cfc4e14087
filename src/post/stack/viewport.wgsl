// Copies the colour, depth or normals of the camera's viewport into a texture for the effects.

#import bevy_stylize::{
    camera::{Camera, camera_color, in_camera, view_normal, view_position},
    depth::{depth_slope, load_depth},
    rounding::texel_of,
}

@group(0) @binding(0) var<uniform> view: Camera;
// The camera's colour texture. For depth and normals, each pixel's source UV after any distortion.
@group(0) @binding(1) var source: texture_2d<f32>;
#ifdef MULTISAMPLED
@group(0) @binding(2) var depths: texture_multisampled_2d<f32>;
@group(0) @binding(3) var normals: texture_multisampled_2d<f32>;
#else
@group(0) @binding(2) var depths: texture_2d<f32>;
@group(0) @binding(3) var normals: texture_2d<f32>;
#endif

@fragment
fn copy_in(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return camera_color(view, source, position.xy);
}

@fragment
fn copy_canvas(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return camera_color(view, source, position.xy / view.depth_scale);
}

@fragment
fn copy_depth(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = in_camera(view, source, position.xy);
    let found = load_depth(depths, texel_of(p), 0);
    return vec4(select(-view_position(view, p, found).z, 1e9, found <= 0.0));
}

@fragment
fn copy_normals(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = texel_of(in_camera(view, source, position.xy));
    let normal = textureLoad(normals, p, 0).xyz * 2.0 - 1.0;
    return vec4(select(normal, vec3(0.0), load_depth(depths, p, 0) <= 0.0), 1.0);
}

// Reconstructs normals from depth, for a camera with no normal prepass.
@fragment
fn derive_normals(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = in_camera(view, source, position.xy);
    let found = load_depth(depths, texel_of(p), 0);
    let normal = view_normal(view, p, found, depth_slope(depths, texel_of(p), 0, view.main_pass));
    return vec4(select(normalize((view.world_from_view * vec4(normal, 0.0)).xyz), vec3(0.0), found <= 0.0), 1.0);
}

@fragment
fn coordinates(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return vec4(position.xy / view.viewport.zw, 0.0, 1.0);
}
