#import bevy_pbr::{mesh_view_bindings::view, pbr_types}
#import bevy_stylize::{
    fog::{FogShape, fog_along, in_steps},
    internal::fog_colors::{at_this_hour, on_ramp},
    model::parameter,
    modifier::{brightest_sun, painted_over},
}

fn modify_color(lit: vec4<f32>, pbr: pbr_types::PbrInput, instance: u32, first: u32) -> vec4<f32> {
    let shape = FogShape(parameter(instance, first), parameter(instance, first + 1u));
    let P = pbr.world_position.xyz;
    let away = distance(P, view.world_position);
    let even = fog_along(shape, away, vec2(P.y, view.world_position.y));
    let pixel = 2.0 * select(away, 1.0, pbr.is_orthographic) / abs(view.clip_from_view[1].y * view.main_pass_viewport.w);
    let thickness = in_steps(shape, even, pixel * shape.span.x / max(abs(dot(pbr.world_normal, pbr.V)), 0.02));
    let at = on_ramp(thickness, parameter(instance, first + 4u).x);
    let noon = mix(parameter(instance, first + 5u + u32(at.x)), parameter(instance, first + 5u + u32(at.y)), at.z).rgb;
    let paint = at_this_hour(noon, parameter(instance, first + 2u), parameter(instance, first + 3u), brightest_sun());

    let flags = pbr.material.flags;
    let share = thickness * shape.span.w * f32((flags & pbr_types::STANDARD_MATERIAL_FLAGS_FOG_ENABLED_BIT) != 0u);
    // What adds to the picture or multiplies it lies over fog already, and only fades.
    let mode = flags & pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_RESERVED_BITS;
    let multiplies = mode == pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_MULTIPLY;
    let only_fades = multiplies | (mode == pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_ADD);
    let is_premultiplied = mode == pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_PREMULTIPLIED;
    return select(painted_over(lit, paint * select(1.0, lit.a, is_premultiplied), share), lit * (1.0 - share * vec4(vec3(1.0), f32(multiplies))), only_fades);
}
