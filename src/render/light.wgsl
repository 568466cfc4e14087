// One light as a surface sees it. Nothing here reads a binding, so any stage can use it.
#define_import_path bevy_stylize::light

#import bevy_render::maths::PI
#import bevy_stylize::color::max_channel

struct Light {
    // From the surface to the light.
    direction: vec3<f32>,
    // The light's colour at the surface. At 1, a white surface that faces the light appears white.
    color: vec3<f32>,
    // 0 in its cast shadow, 1 outside.
    shadow: f32,
    // `color` if it is a directional light, else black.
    sun: vec3<f32>,
    // Black if it is a directional light, else `color` without any limit.
    lamp: vec3<f32>,
}

fn light_of(direction: vec3<f32>, illuminance: vec3<f32>, is_sun: bool, exposure: f32, limit: f32) -> Light {
    let color = exposed(illuminance, exposure, limit);
    return Light(direction, color, 1.0, color * f32(is_sun), illuminance * (f32(!is_sun) * exposure / PI));
}

// Converts illuminance to a light's colour. Scenes lit for PBR are far brighter than these lighting models expect, so
// the light is dimmed to `limit`, keeping its hue.
fn exposed(illuminance: vec3<f32>, exposure: f32, limit: f32) -> vec3<f32> {
    let E = illuminance * (exposure / PI);
    return E * min(limit / max(max_channel(E), 1e-8), 1.0);
}

// Bevy's falloff: the inverse square, windowed to reach zero at the light's range.
fn distance_falloff(distance_squared: f32, inverse_range_squared: f32) -> f32 {
    let reach = distance_squared * inverse_range_squared;
    let window = saturate(1.0 - reach * reach);
    return window * window / max(distance_squared, 1e-4);
}

// Bevy's spot cone. `scale` and `offset` map the outer angle to 0 and the inner one to 1.
fn cone_falloff(cos_angle: f32, scale: f32, offset: f32) -> f32 {
    let cone = saturate(cos_angle * scale + offset);
    return cone * cone;
}

// Unlike `normalize`, gives zero and not NaN for a zero vector.
fn safe_normalize(v: vec3<f32>) -> vec3<f32> {
    return v * inverseSqrt(max(dot(v, v), 1e-30));
}

// max(R·V, 0)^n, on the lit side only.
fn phong_highlight(N: vec3<f32>, L: vec3<f32>, V: vec3<f32>, n: f32) -> f32 {
    return lit_side_power(dot(reflect(-L, N), V), n, dot(N, L));
}

// max(N·H, 0)^n, on the lit side only.
fn blinn_highlight(N: vec3<f32>, L: vec3<f32>, V: vec3<f32>, n: f32) -> f32 {
    return lit_side_power(dot(N, safe_normalize(L + V)), n, dot(N, L));
}

fn lit_side_power(cosine: f32, n: f32, N_dot_L: f32) -> f32 {
    // pow(0, n) is undefined on some GPUs.
    return select(0.0, pow(max(cosine, 1e-8), n), N_dot_L > 0.0);
}
