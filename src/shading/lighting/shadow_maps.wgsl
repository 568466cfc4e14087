// Shadow map sampling for one light: 0 in its shadow, 1 outside. The PCF filters are Bevy's.
//
// Bevy's functions inline each filter twice for soft shadows, and twice again for blending a sun's
// cascades. These inline it once, which matters on drivers where an untaken branch still costs time.
#define_import_path bevy_stylize::internal::shadow_maps

#import bevy_pbr::{
    mesh_view_bindings as scene,
    mesh_view_types::POINT_LIGHT_FLAGS_SPOT_LIGHT_Y_NEGATIVE,
    shadow_sampling as filters,
    shadows,
}
#import bevy_render::maths::orthonormalize
#import bevy_stylize::{color::max_channel, surface::{Surface, has_soft_shadows, view_height}}

// A driver that runs pixels in lockstep also runs the code after a `break`, so these loops put the `break` last.
fn sun_shadow(id: u32, surface: Surface) -> f32 {
    var first = 0u;
    var s = 1.0;
    var remaining = 1.0;
    loop {
        let at = cascade_at(id, first, surface);
        let share = select(1.0, at.share, first == 0u);
        s -= remaining * share * (1.0 - cascade_shadow(id, at, surface));
        remaining *= 1.0 - share;
        first = at.index + 1u;
        if share <= 0.0 || remaining <= 0.0 {
            break;
        }
    }
    return s;
}

struct Cascade {
    index: u32,
    // The blend weight, which falls to 0 where the next cascade takes over. It is also 0 beyond the last cascade.
    share: f32,
    texel: f32,
    // Shadow map depth per world unit.
    depth_scale: f32,
    // The shadow map UV and depth. w is 0 outside the map.
    in_map: vec4<f32>,
}

// Finds the nearest cascade, from `first` on, that covers the surface. The loop bound is a constant,
// since a uniform array is fastest to read at a constant index.
fn cascade_at(id: u32, first: u32, surface: Surface) -> Cascade {
    let sun = &scene::lights.directional_lights[id];
    var at: Cascade;
    for (var i = 0u; i < #{MAX_CASCADES_PER_LIGHT}u; i++) {
        let far = (*sun).cascades[i].far_bound;
        if (at.share <= 0.0) & (i >= first) & (i < (*sun).num_cascades) & (-surface.view_z < far) {
            let overlap = max(far * (*sun).cascades_overlap_proportion, 1e-6);
            let share = select(saturate((far + surface.view_z) / overlap), 1.0, i + 1u == (*sun).num_cascades);
            let texel = (*sun).cascades[i].texel_size;
            let bias = surface.pbr.world_normal * (*sun).shadow_normal_bias * texel + (*sun).direction_to_light * (*sun).shadow_depth_bias;
            let clip = (*sun).cascades[i].clip_from_world;
            // A sun's projection is orthographic.
            let ndc = (clip * (surface.pbr.world_position + vec4(bias, 0.0))).xyz;
            let in_map = vec3(0.5 + vec2(0.5, -0.5) * ndc.xy, ndc.z);
            at = Cascade(i, share, texel, length(vec3(clip[0].z, clip[1].z, clip[2].z)), vec4(in_map, f32(all(in_map == saturate(in_map)))));
        }
    }
    return at;
}

fn cascade_shadow(id: u32, at: Cascade, surface: Surface) -> f32 {
    let pixel = surface.pbr.frag_coord.xy;
#ifdef PCSS_SAMPLERS_AVAILABLE
    return shadows::sample_directional_cascade(id, at.index, surface.pbr.world_position, surface.pbr.world_normal, pixel);
#else
    let layer = i32(scene::lights.directional_lights[id].depth_texture_base_index + at.index);
#ifdef HARD_SHADOWS
    var s = 0.5;
#ifdef SHADOW_FILTER_METHOD_GAUSSIAN
    // The per-pixel term must come first in the condition, to avoid a Mesa bug: see `hatching.wgsl`.
    if min(pixel.x, f32(!has_soft_shadows)) > 0.0 {
        s = detect_shadow_edge(at.in_map.xyz, layer);
    }
#endif
    if fract(s) > 0.0 {
        s = filter_wide(id, at, layer, surface);
    }
    return mix(1.0, s, at.in_map.w);
#else
    return mix(1.0, pcf_2d(at.in_map.xyz, layer, pixel, at.texel), at.in_map.w);
#endif
#endif
}

// A cheap test for a shadow edge: returns exactly 0 or 1 away from any edge. Three taps are the fewest
// that detect an edge from every side early enough to smooth it. A single tap would leave it ragged.
fn detect_shadow_edge(in_map: vec3<f32>, layer: i32) -> f32 {
    let step = 1.3 / f32(textureDimensions(scene::directional_shadow_textures).x);
    let low = in_map.xy + vec2(-0.866, -0.5) * step;
    let taps = vec3(tap(low.x, low.y, in_map.z, layer), tap(low.x + 1.732 * step, low.y, in_map.z, layer), tap(in_map.x, in_map.y + step, in_map.z, layer));
    return dot(taps, vec3(0.25, 0.25, 0.5));
}

// A hard shadow edge reveals the shadow map's aliasing, whose steps are longer than Bevy's filter is wide. So
// on an edge whose texels are large on screen, the filter is also run at four surrounding offsets.
fn filter_wide(id: u32, at: Cascade, layer: i32, surface: Surface) -> f32 {
    let magnified = saturate(at.texel * scene::view.viewport.w / view_height(surface) - 1.5);
    let pixel = surface.pbr.frag_coord.xy;
    var s = pcf_2d(at.in_map.xyz, layer, pixel, at.texel);
    let share = magnified * saturate((0.48 - abs(s - 0.5)) * 5.0);
    if share > 0.0 {
        var corners = vec4(0.0);
        var i = 0u;
        loop {
            let aside = along_surface(id, at, surface.pbr.world_normal, 3.0 * vec2(f32(i % 2u), f32(i / 2u)) - 1.5);
            corners = vec4(corners.yzw, pcf_2d(at.in_map.xyz + aside, layer, pixel, at.texel));
            i += 1u;
            // Not a plain count, which the compiler would unroll.
            if f32(i) * share > 3.5 * share {
                break;
            }
        }
        // A thin shadow has light on both sides, and would be blurred away.
        s = mix(s, dot(corners, vec4(0.25)), smoothstep(0.3, 0.7, length(corners.xy - corners.wz)) * share);
    }
    return s;
}

// Turns an offset in texels into one in UV and depth. The depth follows the surface's plane, to avoid shadow acne.
fn along_surface(id: u32, at: Cascade, N: vec3<f32>, texels: vec2<f32>) -> vec3<f32> {
    // All cascades have the same axes.
    let axes = transpose(scene::lights.directional_lights[id].cascades[0].clip_from_world);
    let tilt = vec3(dot(normalize(axes[0].xyz), N), dot(normalize(axes[1].xyz), N), dot(normalize(axes[2].xyz), N));
    let rise = at.texel * dot(texels, vec2(-tilt.x, tilt.y)) / max(tilt.z, 0.1);
    return vec3(texels / f32(textureDimensions(scene::directional_shadow_textures).x), rise * at.depth_scale);
}

fn tap(u: f32, v: f32, depth: f32, layer: i32) -> f32 {
    return filters::sample_shadow_map_hardware(vec2(u, v), depth, layer);
}

// Bevy's filter for 2D shadow maps, by default Castaño's 3×3 taps from "Shadow Mapping Summary" (2013). No
// straight shadow, however thin, fits between seven of the taps, so the rest are skipped where those agree.
fn pcf_2d(in_map: vec3<f32>, layer: i32, pixel: vec2<f32>, texel: f32) -> f32 {
#ifdef SHADOW_FILTER_METHOD_GAUSSIAN
    let size = vec2<f32>(textureDimensions(scene::directional_shadow_textures));
    let base = floor(in_map.xy * size + 0.5) - 0.5;
    let t = in_map.xy * size - base;
    // The tap weights along each axis (the middle weight is 7), and the tap positions.
    let low = 4.0 - 3.0 * t;
    let high = 1.0 + 3.0 * t;
    let step = 1.0 / size;
    let a = (base + (3.0 - 2.0 * t) / low - 2.0) * step;
    let b = (base + (3.0 + t) * (1.0 / 7.0)) * step;
    let c = (base + t / high + 2.0) * step;

    let z = in_map.z;
    let middle = tap(b.x, b.y, z, layer);
    let corners = vec4(tap(a.x, a.y, z, layer), tap(c.x, a.y, z, layer), tap(a.x, c.y, z, layer), tap(c.x, c.y, z, layer));
#ifdef HARD_SHADOWS
    // These five taps outweigh the other four, so they are enough to tell the side of a hard edge.
    var sides = vec4(middle);
#else
    var sides = vec4(tap(a.x, b.y, z, layer), tap(c.x, b.y, z, layer), middle, middle);
#endif
    if any(corners != vec4(middle)) || any(sides != vec4(middle)) || fract(middle) > 0.0 {
#ifdef HARD_SHADOWS
        sides = vec4(tap(a.x, b.y, z, layer), tap(c.x, b.y, z, layer), sides.zw);
#endif
        sides = vec4(sides.xy, tap(b.x, a.y, z, layer), tap(b.x, c.y, z, layer));
    }
    let weights = vec4(low.x, high.x, low.y, high.y);
    return (49.0 * middle + 7.0 * dot(sides, weights) + dot(corners, weights.xyxy * weights.zzww)) * (1.0 / 144.0);
#else
    return filters::sample_shadow_map(in_map.xy, in_map.z, layer, pixel, texel);
#endif
}

fn point_shadow(id: u32, surface: Surface) -> f32 {
    let pixel = surface.pbr.frag_coord.xy;
#ifdef PCSS_SAMPLERS_AVAILABLE
    return shadows::fetch_point_shadow(id, surface.pbr.world_position, surface.pbr.world_normal, pixel);
#else
    let lamp = &scene::clustered_lights.data[id];
    let from_lamp = surface.pbr.world_position.xyz - (*lamp).position_radius.xyz;
    // A cube map's faces measure depth along their own axes.
    let reach = max_channel(abs(from_lamp));
    let ray = biased(id, surface, from_lamp, reach);
    let projection = (*lamp).light_custom_data;
    let clip = projection.zw - projection.xy * max_channel(abs(ray));
    return filter_cube(id, vec3(ray.xy, -ray.z), reach, clip.x / clip.y, pixel);
#endif
}

// Bevy's filter for cube maps. The default Gaussian is a loop here, so that an early return really skips the taps.
fn filter_cube(id: u32, ray: vec3<f32>, reach: f32, depth: f32, pixel: vec2<f32>) -> f32 {
#ifdef SHADOW_FILTER_METHOD_GAUSSIAN
#ifdef HARD_SHADOWS
    // The filter is about as wide as one tap.
    let middle = filters::sample_shadow_cubemap_hardware(ray, depth, id);
    if fract(middle) == 0.0 {
        return middle;
    }
#endif
    let across = orthonormalize(normalize(ray)) * filters::POINT_SHADOW_SCALE * reach;
    var s = 0.0;
    var total = 0.0;
    // The weights add up to 1 after eight taps. The compiler would unroll a plain count.
    for (var i = 0u; total < 0.99; i++) {
        let weight = filters::D3D_SAMPLE_POINT_COEFFS[i];
        let offset = filters::D3D_SAMPLE_POINT_POSITIONS[i];
        s += filters::sample_shadow_cubemap_at_offset(offset, weight, across[0], across[1], ray, depth, id);
        total += weight;
    }
    return s;
#else
    return filters::sample_shadow_cubemap(ray, reach, depth, id, pixel);
#endif
}

fn spot_shadow(id: u32, surface: Surface) -> f32 {
    let lamp = &scene::clustered_lights.data[id];
    let near = (*lamp).shadow_map_near_z;
    let pixel = surface.pbr.frag_coord.xy;
#ifdef PCSS_SAMPLERS_AVAILABLE
    return shadows::fetch_spot_shadow(id, surface.pbr.world_position, surface.pbr.world_normal, near, pixel);
#else
    let axis = spot_axis((*lamp).light_custom_data.xy, (*lamp).flags);
    let from_lamp = surface.pbr.world_position.xyz - (*lamp).position_radius.xyz;
    let seen = biased(id, surface, from_lamp, dot(axis, from_lamp)) * orthonormalize(-axis);
    let uv = 0.5 + vec2(-0.5, 0.5) * seen.xy / (seen.z * (*lamp).spot_light_tan_angle);
    let layer = i32(id) + scene::lights.spot_light_shadowmap_offset;
    return pcf_2d(vec3(uv, near / -seen.z), layer, pixel, filters::SPOT_SHADOW_TEXEL_SIZE);
#endif
}

// Applies the normal bias and the depth bias to the vector from the light, to avoid shadow acne.
fn biased(id: u32, surface: Surface, from_lamp: vec3<f32>, depth: f32) -> vec3<f32> {
    let lamp = &scene::clustered_lights.data[id];
    return from_lamp + surface.pbr.world_normal * (*lamp).shadow_normal_bias * depth
        - normalize(from_lamp) * (*lamp).shadow_depth_bias;
}

// Bevy stores a spot's axis as x and z, with the sign of y in its flags.
fn spot_axis(xz: vec2<f32>, flags: u32) -> vec3<f32> {
    let y = sqrt(saturate(1.0 - dot(xz, xz)));
    let points_down = (flags & POINT_LIGHT_FLAGS_SPOT_LIGHT_Y_NEGATIVE) != 0u;
    return vec3(xz.x, select(y, -y, points_down), xz.y);
}
