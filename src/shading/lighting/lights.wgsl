// The light loop that every model shares. It visits the directional, point, spot and
// rectangular lights that reach a fragment:
//
//     var lights = lights_at(surface, light_limit);
//     while has_next(lights) {
//         let light = next_light(&lights, surface);
//     }
//
// All shadow maps are sampled first, to keep the loop small. `docs/light.md` defines the symbols E, s, d, D and A.
#define_import_path bevy_stylize::lights

#import bevy_pbr::{
    clustered_forward::get_clusterable_object_id,
    mesh_view_bindings as scene,
    mesh_view_types::{
        DIRECTIONAL_LIGHT_FLAGS_AFFECTS_LIGHTMAPPED_MESH_DIFFUSE_BIT,
        DIRECTIONAL_LIGHT_FLAGS_CONTACT_SHADOWS_ENABLED_BIT,
        DIRECTIONAL_LIGHT_FLAGS_SHADOWS_ENABLED_BIT,
        POINT_LIGHT_FLAGS_AFFECTS_LIGHTMAPPED_MESH_DIFFUSE_BIT,
        POINT_LIGHT_FLAGS_CONTACT_SHADOWS_ENABLED_BIT,
        POINT_LIGHT_FLAGS_SHADOWS_ENABLED_BIT,
    },
}
#ifdef MODIFIED
#import bevy_stylize::{internal::modifiers::all_sunlight, modifier::shadow_shift}
#endif
#ifdef ATMOSPHERE
#import bevy_pbr::{
    atmosphere::functions::{calculate_visible_sun_ratio, clamp_to_surface},
    lighting::sample_transmittance_lut,
}
#endif
#import bevy_stylize::{
    color::{luminance, max_channel},
    internal::shadow_maps::{point_shadow, spot_axis, spot_shadow, sun_shadow},
    rounding::int_of,
    light::{Light, cone_falloff, distance_falloff, exposed, light_of, safe_normalize},
    surface::{Surface, cluster_of},
}

struct Lights {
    next_sun: u32,
    // Positions in the cluster's list, which holds its point lights and then its spot lights.
    next_lamp: u32,
    first_spot: u32,
    end: u32,
    next_rect: u32,
    limit: f32,
    // The shadow amount (1 − s) of the first 16 shadow-casting lights, packed one byte each in loop order.
    darkness: vec4<u32>,
    next_caster: u32,
    // Running sums of directional light, where 1 is full daylight. x: all suns, y: those above the
    // horizon, z: those above the horizon that cast no shadows.
    suns: vec3<f32>,
    // Running sums of the shadowed light without N·L, and of the light directions weighted by luminance.
    around: vec3<f32>,
    towards: vec3<f32>,
    // The last light's E, before atmospheric attenuation and the lightmap check.
    emitted: vec3<f32>,
}

fn lights_at(surface: Surface, limit: f32) -> Lights {
    let cluster = cluster_of(surface);
    var lights: Lights;
    lights.next_lamp = cluster.first_point_light_index_offset;
    lights.first_spot = cluster.first_spot_light_index_offset;
    lights.end = cluster.first_reflection_probe_index_offset;
    lights.limit = limit;
    if surface.receives_shadows {
        lights.darkness = read_shadow_maps(lights, surface);
    }
    return lights;
}

fn has_next(lights: Lights) -> bool {
    var has_more = lights.next_sun < scene::lights.n_directional_lights || lights.next_lamp < lights.end;
#ifdef AREA_LIGHT_LUTS
    has_more |= lights.next_rect < scene::lights.n_rect_lights;
#endif
    return has_more;
}

fn next_light(lights: ptr<function, Lights>, surface: Surface) -> Light {
    let state = *lights;
    var source: Source;
    var casts: bool;
    var has_contact: bool;
    var arriving: vec3<f32>;
    let P = surface.pbr.world_position.xyz;
    let is_sun = state.next_sun < scene::lights.n_directional_lights;
    if is_sun {
        let sun = &scene::lights.directional_lights[state.next_sun];
        source = Source((*sun).direction_to_light, (*sun).color.rgb);
        arriving = through_air(state.next_sun, P)
            * unless_baked((*sun).flags & DIRECTIONAL_LIGHT_FLAGS_AFFECTS_LIGHTMAPPED_MESH_DIFFUSE_BIT);
        casts = sun_casts(state.next_sun);
        has_contact = ((*sun).flags & DIRECTIONAL_LIGHT_FLAGS_CONTACT_SHADOWS_ENABLED_BIT) != 0u;
        (*lights).next_sun += 1u;
#ifdef AREA_LIGHT_LUTS
    } else if state.next_lamp >= state.end {
        source = rect_light(state.next_rect, P);
        arriving = vec3(1.0);
        (*lights).next_rect += 1u;
#endif
    } else {
        let id = get_clusterable_object_id(state.next_lamp);
        source = lamp_light(id, state.next_lamp >= state.first_spot, P);
        arriving = unless_baked(scene::clustered_lights.data[id].flags & POINT_LIGHT_FLAGS_AFFECTS_LIGHTMAPPED_MESH_DIFFUSE_BIT);
        casts = lamp_casts(id);
        has_contact = (scene::clustered_lights.data[id].flags & POINT_LIGHT_FLAGS_CONTACT_SHADOWS_ENABLED_BIT) != 0u;
        (*lights).next_lamp += 1u;
    }
    (*lights).emitted = exposed(source.illuminance, scene::view.exposure, select(1e9, state.limit, is_sun));
    var light = light_of(source.direction, source.illuminance * arriving, is_sun, scene::view.exposure, state.limit);
    // Twilight ends when the sun is 12 degrees below the horizon.
    let is_up = saturate(1.0 + light.direction.y / 0.2);
    (*lights).suns += vec3(1.0, is_up, is_up * f32(!casts)) * max_channel(light.sun) / min(state.limit, 1.0);
    if casts {
        let bytes = (state.darkness & byte_mask(state.next_caster)) >> vec4(state.next_caster % 4u * 8u);
        light.shadow = 1.0 - f32(bytes.x | bytes.y | bytes.z | bytes.w) / 255.0;
        (*lights).next_caster += 1u;
    }
#ifdef MODIFIES_SUNLIGHT
    light.shadow *= select(1.0, all_sunlight(1.0, P, light.direction, surface.instance), is_sun & surface.receives_shadows);
#endif
#ifdef CONTACT_SHADOWS
#ifdef DEPTH_PREPASS
    let steps = scene::contact_shadows_settings.linear_steps;
    if has_contact && surface.receives_shadows && steps > 0u && light.shadow > 0.0 {
        light.shadow *= bevy_pbr::pbr_functions::calculate_contact_shadow(P, surface.pbr.frag_coord.xy, light.direction, steps);
    }
#endif
#endif
    (*lights).around += (light.sun + light.lamp) * light.shadow;
    (*lights).towards += luminance(light.sun + light.lamp) * light.direction;
    return light;
}

// The daylight factor D, valid after the loop: 1 under a full sun, even in its shadows, and 0 at night.
fn daylight(lights: Lights) -> f32 {
    return saturate(lights.suns.y);
}

// The transmittance of a sun's light to `P` through an `Atmosphere`, including occlusion by the planet.
fn through_air(id: u32, P: vec3<f32>) -> vec3<f32> {
#ifdef ATMOSPHERE
    let sun = &scene::lights.directional_lights[id];
    let from_core = clamp_to_surface(scene::atmosphere, (scene::atmosphere.world_to_atmosphere * vec4(P, 1.0)).xyz);
    let radius = length(from_core);
    let height = dot((*sun).direction_to_light, from_core / radius);
    return sample_transmittance_lut(radius, height)
        * calculate_visible_sun_ratio(scene::atmosphere, radius, height, (*sun).sun_disk_angular_size);
#else
    return vec3(1.0);
#endif
}

// 0 for a light that is already baked into the mesh's lightmap, else 1.
fn unless_baked(affects_lightmapped: u32) -> vec3<f32> {
#ifdef LIGHTMAP
    return vec3(f32(affects_lightmapped != 0u));
#else
    return vec3(1.0);
#endif
}

// A light at one point, before exposure.
struct Source {
    direction: vec3<f32>,
    illuminance: vec3<f32>,
}

fn lamp_light(id: u32, is_spot: bool, P: vec3<f32>) -> Source {
    let lamp = &scene::clustered_lights.data[id];
    let to_light = (*lamp).position_radius.xyz - P;
    let distance_squared = max(dot(to_light, to_light), 1e-12);
    let L = to_light * inverseSqrt(distance_squared);
    let color = (*lamp).color_inverse_square_range;
    var falloff = distance_falloff(distance_squared, color.w);
    if is_spot {
        let cone = (*lamp).light_custom_data;
        falloff *= cone_falloff(dot(spot_axis(cone.xy, (*lamp).flags), -L), cone.z, cone.w);
    }
    return Source(L, color.rgb * falloff);
}

// Reduces a rectangular area light to one direction and illuminance, by Lambert's formula for a polygon (1760).
fn rect_light(id: u32, P: vec3<f32>) -> Source {
    let rect = &scene::lights.rect_lights[id];
    let middle = (*rect).position - P;
    let right = (*rect).right * (0.5 * (*rect).width);
    let up = (*rect).up * (0.5 * (*rect).height);
    let a = safe_normalize(middle - right - up);
    let b = safe_normalize(middle + right - up);
    let c = safe_normalize(middle + right + up);
    let d = safe_normalize(middle - right + up);
    let flux = 0.5 * (arc(a, b) + arc(b, c) + arc(c, d) + arc(d, a));
    let reach = dot(middle, middle) / max((*rect).range * (*rect).range, 1e-4);
    let window = saturate(1.0 - reach * reach) * f32(dot(cross(right, up), middle) > 0.0);
    return Source(safe_normalize(flux), (*rect).color.rgb * (length(flux) * window * window));
}

fn arc(start: vec3<f32>, end: vec3<f32>) -> vec3<f32> {
    let axis = cross(start, end);
    return safe_normalize(axis) * atan2(length(axis), dot(start, end));
}

fn sun_casts(id: u32) -> bool {
    return (scene::lights.directional_lights[id].flags & DIRECTIONAL_LIGHT_FLAGS_SHADOWS_ENABLED_BIT) != 0u;
}

fn lamp_casts(id: u32) -> bool {
    return (scene::clustered_lights.data[id].flags & POINT_LIGHT_FLAGS_SHADOWS_ENABLED_BIT) != 0u;
}

// The first index in the cluster's list, from `start` on, whose light casts shadows, or `end` if there is none.
fn find_caster(start: u32, end: u32) -> u32 {
    var at = start;
    while at < end && !lamp_casts(get_clusterable_object_id(at)) {
        at += 1u;
    }
    return at;
}

// These loops test their condition at the end. With the test first, a driver that runs all pixels in
// lockstep, such as Mesa's software rasteriser, pays for one extra iteration.
fn read_shadow_maps(lights: Lights, surface: Surface) -> vec4<u32> {
    var darkness = vec4(0u);
    var caster = 0u;
    var sun = 0u;
    var in_sun = surface;
#ifdef MODIFIED
    in_sun.pbr.world_position += vec4(shadow_shift, 0.0);
#endif
    loop {
        if sun < scene::lights.n_directional_lights && sun_casts(sun) {
            darkness |= as_byte(caster, sun_shadow(sun, in_sun));
            caster += 1u;
        }
        sun += 1u;
        if sun >= scene::lights.n_directional_lights {
            break;
        }
    }

    if lights.next_lamp < lights.end {
        let first = find_caster(lights.next_lamp, lights.end);
        if first < lights.end {
            darkness |= read_lamps_maps(lights, surface, first, caster);
        }
    }
    return darkness;
}

fn read_lamps_maps(lights: Lights, surface: Surface, first: u32, earlier_casters: u32) -> vec4<u32> {
    var darkness = vec4(0u);
    var caster = earlier_casters;
    var at = first;
    loop {
        if at < lights.first_spot {
            darkness |= as_byte(caster, point_shadow(get_clusterable_object_id(at), surface));
            caster += 1u;
            at = find_caster(at + 1u, lights.end);
        }
        if at >= lights.first_spot {
            break;
        }
    }
    loop {
        if at < lights.end {
            darkness |= as_byte(caster, spot_shadow(get_clusterable_object_id(at), surface));
            caster += 1u;
            at = find_caster(at + 1u, lights.end);
        }
        if at >= lights.end {
            break;
        }
    }
    return darkness;
}

// The mask of byte `index` in a 16-byte vector. It is zero if `index` is 16 or more.
fn byte_mask(index: u32) -> vec4<u32> {
    // WebGL2 cannot `select` integers with a vector condition.
    return vec4<u32>(vec4(0u, 1u, 2u, 3u) == vec4(index / 4u)) * (0xffu << (index % 4u * 8u));
}

fn as_byte(index: u32, s: f32) -> vec4<u32> {
    return byte_mask(index) & vec4(u32(int_of(saturate(1.0 - s) * 255.0 + 0.5)) * 0x01010101u);
}
