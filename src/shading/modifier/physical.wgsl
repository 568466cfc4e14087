// Bevy's PBR shading as a lighting model, with the modifiers' changes to sunlight and shadows applied.

#import bevy_pbr::{
    forward_io::VertexOutput,
    mesh_view_bindings::{lights, view},
    mesh_view_types::{DIRECTIONAL_LIGHT_FLAGS_AFFECTS_LIGHTMAPPED_MESH_DIFFUSE_BIT, DIRECTIONAL_LIGHT_FLAGS_SHADOWS_ENABLED_BIT},
    pbr_functions::apply_pbr_lighting,
    shadows::fetch_directional_shadow,
}
#import bevy_render::maths::PI
#import bevy_stylize::{
    internal::modifiers::all_sunlight,
    lights::{through_air, unless_baked},
    modifier::shadow_shift,
    surface::{Surface, finish, read_surface},
}

// The diffuse sunlight that modifiers block. Bevy's light loop has no hook, so this is subtracted afterwards.
// The factor of 0.9 allows for Bevy's diffuse term, which can be a little less than Lambert's.
fn withheld(surface: Surface, P: vec4<f32>) -> vec3<f32> {
    var sum = vec3(0.0);
    for (var i = 0u; i < lights.n_directional_lights; i++) {
        let sun = &lights.directional_lights[i];
        let L = (*sun).direction_to_light;
        var share = (1.0 - all_sunlight(1.0, P.xyz, L, surface.instance)) * saturate(dot(surface.normal, L)) * f32(surface.receives_shadows);
        if min(share, f32((*sun).flags & DIRECTIONAL_LIGHT_FLAGS_SHADOWS_ENABLED_BIT)) > 0.0 {
            share *= fetch_directional_shadow(i, P, surface.pbr.world_normal, surface.view_z, surface.pbr.frag_coord.xy);
        }
        sum += (*sun).color.rgb * share * through_air(i, P.xyz) * unless_baked((*sun).flags & DIRECTIONAL_LIGHT_FLAGS_AFFECTS_LIGHTMAPPED_MESH_DIFFUSE_BIT);
    }
    return sum * surface.base_color * (0.9 * (1.0 - surface.pbr.material.metallic) * view.exposure / PI);
}

fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    var pbr = surface.pbr;
    pbr.world_position += vec4(shadow_shift, 0.0);
    var lit = apply_pbr_lighting(pbr).rgb;
#ifdef MODIFIES_SUNLIGHT
    lit = max(lit - withheld(surface, pbr.world_position), 0.1 * lit);
#endif
    return lit;
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
    return finish(surface, shade(in, surface));
}
