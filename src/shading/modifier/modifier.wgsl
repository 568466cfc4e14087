// Helpers for the shader of a `SurfaceModifier`.
#define_import_path bevy_stylize::modifier

#import bevy_pbr::mesh_view_bindings::{lights, view}
#import bevy_render::maths::PI
#import bevy_stylize::{color::max_channel, internal::display::{INK, alpha_of}, model::load_map, rounding::{texel_of, uints_of}}

// A world-space offset for directional shadow map lookups, which `modify_material` can set.
var<private> shadow_shift: vec3<f32>;

// The direction towards the brightest directional light, and its strength: 1 is full daylight. With
// none, an environment map counts as a sun overhead.
fn brightest_sun() -> vec4<f32> {
    var sun = vec4(0.0, 1.0, 0.0, 0.0);
    for (var i = 0u; i < lights.n_directional_lights; i++) {
        let strength = max_channel(lights.directional_lights[i].color.rgb) * view.exposure / PI;
        sun = select(sun, vec4(lights.directional_lights[i].direction_to_light, strength), strength > sun.w);
    }
#ifdef ENVIRONMENT_MAP
    sun.w += f32(lights.n_directional_lights == 0u);
#endif
    return sun;
}

// For `modify_color`: blends `paint` over a colour, and marks the alpha so that HDR tonemapping skips the paint.
fn painted_over(color: vec4<f32>, paint: vec3<f32>, share: f32) -> vec4<f32> {
    var alpha = color.a;
#ifdef HDR
    let marked = alpha * mix(1.0, alpha_of(INK) / max(alpha, 1.0), share * share);
#ifndef BLENDS
    alpha = marked;
#else ifdef PHYSICAL
    alpha = select(alpha, marked, alpha >= 1.0);
#endif
#endif
    return vec4(mix(color.rgb, paint, share), alpha);
}

// For a modifier that `reads_depth`: the world position of the opaque scene at a pixel of the main pass.
fn scene_position(instance: u32, pixel: vec2<f32>) -> vec3<f32> {
    let area = view.main_pass_viewport;
    let within = clamp(floor(pixel) + 0.5, area.xy + 0.5, area.xy + area.zw - 0.5);
    var depth = 0.0;
#ifdef SCENE_DEPTH
    let bytes = uints_of(load_map(instance, #{SCENE_DEPTH}u, texel_of(within)) * 255.0 + 0.5) << vec4(0u, 8u, 16u, 24u);
    depth = bitcast<f32>(bytes.x | bytes.y | bytes.z | bytes.w);
#endif
    let point = view.world_from_clip * vec4(((within - area.xy) / area.zw - 0.5) * vec2(2.0, -2.0), max(depth, 1e-7), 1.0);
    return point.xyz / point.w;
}
