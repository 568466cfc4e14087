// The VRM Consortium's `VRMC_materials_mtoon` 1.0. It leaves shadows and the rim's light open, and
// there this does as its viewers do.

#import bevy_pbr::{
    forward_io::{Vertex, VertexOutput},
    mesh_view_bindings::{globals, view},
    pbr_bindings,
    pbr_functions::calculate_tbn_mikktspace,
    pbr_types,
}
#import bevy_stylize::{
    indirect::ambient_from,
    internal::maps,
    internal::material_outline::{Outline, finish_outlined, hull, read_outlined, vertex_uvs},
    internal::vertex::Varyings,
    light::safe_normalize,
    lights::{has_next, lights_at, next_light},
    surface::Surface,
}

struct Placement {
    u: vec4<f32>,
    v: vec4<f32>,
}

struct MToon {
    dark: vec3<f32>,
    dark_follows_base: f32,
    matcap_color: vec3<f32>,
    shift: f32,
    rim: vec3<f32>,
    rim_power: f32,
    rim_lift: f32,
    rim_follows_light: f32,
    shift_scale: f32,
    toony: f32,
    flatten_ambient: f32,
    light_limit: f32,
    normal_scale: f32,
    spin: f32,
    scroll: vec4<f32>,
    outline: Outline,
    shade_at: Placement,
    shift_at: Placement,
    rim_at: Placement,
    emissive_at: Placement,
    normal_at: Placement,
    width_at: Placement,
    mask_at: Placement,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(600) var<uniform> mtoon: MToon;

fn placed(at: Placement, uvs: vec4<f32>) -> vec2<f32> {
    let own = vec3(mix(uvs.xy, uvs.zw, at.u.w), 1.0);
    return select(maps::base_uv(uvs), vec2(dot(at.u.xyz, own), dot(at.v.xyz, own)), at.v.w != 0.0);
}

// Both sets turn about the middle, and then scroll.
fn animated(uvs: vec4<f32>, mask: f32) -> vec4<f32> {
    let time = globals.time * mask;
    let angle = mtoon.spin * time;
    let q = uvs - 0.5;
    return q * cos(angle) + q.yxwz * vec4(1.0, -1.0, 1.0, -1.0) * sin(angle) + 0.5 + mtoon.scroll * time;
}

fn ambient_light(surface: Surface, facing: vec3<f32>) -> vec3<f32> {
    let even = 0.5 * (ambient_from(surface, vec3(0.0, 1.0, 0.0)) + ambient_from(surface, vec3(0.0, -1.0, 0.0)));
    return mix(facing, even, mtoon.flatten_ambient);
}

fn rim_light(surface: Surface, uvs: vec4<f32>, lighting: vec3<f32>) -> vec3<f32> {
    let edge_on = saturate(1.0 - dot(surface.normal, surface.view_direction) + mtoon.rim_lift);
    var rim = mtoon.rim * select(0.0, pow(max(edge_on, 1e-8), max(mtoon.rim_power, 1e-5)), edge_on > 0.0);
#ifdef MATCAP
    rim += mtoon.matcap_color * maps::read_matcap(#{MATCAP}u, surface.normal, surface.view_direction);
#endif
#ifdef RIM_TEXTURE
    rim *= maps::read_color(#{RIM_TEXTURE}u, placed(mtoon.rim_at, uvs));
#endif
    return rim * mix(vec3(1.0), lighting, mtoon.rim_follows_light);
}

fn shade(in: VertexOutput, seen: Surface) -> vec3<f32> {
    var surface = seen;
#ifdef NO_SHADOWS
    surface.receives_shadows = false;
#endif
    let uvs = maps::uvs_of(in);
#ifdef SHADE_TEXTURE
    let dark = mtoon.dark * maps::read_color(#{SHADE_TEXTURE}u, placed(mtoon.shade_at, uvs));
#else
    let dark = mtoon.dark * mix(vec3(1.0), surface.base_color, mtoon.dark_follows_base);
#endif
    var shift = mtoon.shift;
#ifdef SHIFT_TEXTURE
    shift += mtoon.shift_scale * maps::read_numbers(#{SHIFT_TEXTURE}u, placed(mtoon.shift_at, uvs)).r;
#endif

    // Σ E·mix(dark, base, k), as Σ E and Σ E·k.
    var total = vec3(0.0);
    var lit = vec3(0.0);
    let blur = 1.0 - mtoon.toony;
    var lights = lights_at(surface, mtoon.light_limit);
    while has_next(lights) {
        let light = next_light(&lights, surface);
        let k = saturate((dot(surface.normal, light.direction) + shift + blur) / max(2.0 * blur, 1e-5));
        total += light.color;
        lit += light.color * light.shadow * k;
    }
    let facing = ambient_from(surface, surface.normal);
    let color = dark * (total - lit) + surface.base_color * (lit + ambient_light(surface, facing))
        + rim_light(surface, uvs, total + facing);
#ifdef UNLIT
    return surface.base_color;
#else
    return color;
#endif
}

// Bevy places every texture alike, and has no scale for a normal map, so two are read again.
fn read_mtoon(in: VertexOutput, is_front: bool) -> Surface {
    var surface = read_outlined(in, is_front);
    let uvs = maps::uvs_of(in);
    let flags = pbr_bindings::material.flags;
#ifdef PLACES_EMISSION
    let glow = maps::read_color(maps::EMISSIVE_SLOT, placed(mtoon.emissive_at, uvs));
    let has_glow = (flags & pbr_types::STANDARD_MATERIAL_FLAGS_EMISSIVE_TEXTURE_BIT) != 0u;
    surface.pbr.material.emissive = pbr_bindings::material.emissive * vec4(select(vec3(1.0), glow, has_glow), 1.0);
#endif
#ifdef STANDARD_MATERIAL_NORMAL_MAP
#ifdef VERTEX_TANGENTS
    var tilt = maps::read_color(maps::NORMAL_SLOT, placed(mtoon.normal_at, uvs)) * 2.0 - 1.0;
    let has_no_z = (flags & pbr_types::STANDARD_MATERIAL_FLAGS_TWO_COMPONENT_NORMAL_MAP) != 0u;
    tilt.z = select(tilt.z, sqrt(saturate(1.0 - dot(tilt.xy, tilt.xy))), has_no_z);
    tilt.y *= select(1.0, -1.0, (flags & pbr_types::STANDARD_MATERIAL_FLAGS_FLIP_NORMAL_MAP_Y) != 0u);
    let side = sign(dot(surface.pbr.world_normal, in.world_normal));
    let frame = calculate_tbn_mikktspace(in.world_normal, in.world_tangent);
    surface.normal = side * safe_normalize(frame * vec3(tilt.xy * mtoon.normal_scale, tilt.z));
#endif
#endif
    return surface;
}

#ifdef OUTLINE
@vertex
fn vertex(in: Vertex) -> Varyings {
    var painted = 1.0;
#ifdef WIDTH_TEXTURE
    var uvs = vertex_uvs(in);
#ifdef UV_ANIMATION
    var mask = 1.0;
#ifdef ANIMATION_MASK
    mask = maps::read_numbers_at_vertex(#{ANIMATION_MASK}u, placed(mtoon.mask_at, uvs)).b;
#endif
    uvs = animated(uvs, mask);
#endif
    painted = maps::read_numbers_at_vertex(#{WIDTH_TEXTURE}u, placed(mtoon.width_at, uvs)).g;
#endif
    return hull(in, mtoon.outline, painted);
}
#endif

@fragment
fn fragment(given: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    var in = given;
#ifdef VERTEX_COLORS
    in.color = vec4(1.0);
#endif
#ifdef UV_ANIMATION
    var mask = 1.0;
#ifdef ANIMATION_MASK
    mask = maps::read_numbers(#{ANIMATION_MASK}u, placed(mtoon.mask_at, maps::uvs_of(in))).b;
#endif
    let uvs = animated(maps::uvs_of(in), mask);
#ifdef VERTEX_UVS_A
    in.uv = uvs.xy;
#endif
#ifdef VERTEX_UVS_B
    in.uv_b = uvs.zw;
#endif
#endif

    var surface = read_mtoon(in, is_front);
    // `finish` would weaken it by the alpha, which blending does again.
    let emissive = surface.pbr.material.emissive;
    surface.pbr.material.emissive = vec4(0.0);
    let color = shade(in, surface) + emissive.rgb * mix(1.0, view.exposure, emissive.a);
    let out = finish_outlined(in, is_front, surface, color, mtoon.outline);
#ifdef WRITES_DEPTH
    if out.a <= 0.0 {
        discard;
    }
#endif
    return out;
}
