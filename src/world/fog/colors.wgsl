// The fog's colour, for the meshes and the haze alike.
#define_import_path bevy_stylize::internal::fog_colors

// Which two of its colours a thickness lies between, and how far. With as many steps as colours, each
// step has one.
fn on_ramp(thickness: f32, count: f32) -> vec3<f32> {
    let place = clamp(thickness * count - 1.0, 0.0, count - 1.0);
    return vec3(floor(place), ceil(place), fract(place));
}

// `sun` is the direction towards it, and its strength. The hours are those of the sky.
fn at_this_hour(noon: vec3<f32>, dusk: vec4<f32>, night: vec4<f32>, sun: vec4<f32>) -> vec3<f32> {
    let day = min(smoothstep(-0.2, 0.02, sun.y), smoothstep(0.13, 0.3, sun.w));
    let low = 1.0 - smoothstep(0.05, 0.35, sun.y);
    return mix(mix(noon, night.rgb, night.a), mix(noon, dusk.rgb, low * dusk.a), day * day);
}
