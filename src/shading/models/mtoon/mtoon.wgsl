// The VRM Consortium's `VRMC_materials_mtoon` 1.0. Where the specification leaves shadows and rim
// lighting undefined, this follows the VRM viewers.

#import bevy_pbr::{
    forward_io::{Vertex, VertexOutput},
    mesh_view_bindings::{globals, view},
    pbr_functions::calculate_tbn_mikktspace,
    pbr_types,
}
#import bevy_stylize::{
    indirect::ambient_from,
    maps::{base_uv, matcap_uv, uvs_of},
    material_outline::{finish_outlined, hull, read_outline, read_outlined, vertex_uvs},
    vertex::Varyings,
    light::safe_normalize,
    lights::{has_next, lights_at, next_light},
    model::{as_painted, material_of, parameter, sample_map, sample_map_level},
    surface::Surface,
}

// Each line is one `vec4` parameter.
struct MToon {
    dark: vec3<f32>, dark_follows_base: f32,
    matcap_color: vec3<f32>, shift: f32,
    rim: vec3<f32>, rim_power: f32,
    rim_lift: f32, rim_follows_light: f32, shift_scale: f32, toony: f32,
    flatten_ambient: f32, light_limit: f32, normal_scale: f32, spin: f32,
    scroll: vec4<f32>,
}

// Parameter indices. Each texture's UV transform takes two parameters, and so does the outline.
const SHADE_AT: u32 = 6u;
const SHIFT_AT: u32 = 8u;
const RIM_AT: u32 = 10u;
const EMISSIVE_AT: u32 = 12u;
const NORMAL_AT: u32 = 14u;
const WIDTH_AT: u32 = 16u;
const MASK_AT: u32 = 18u;
const FIRST_OF_OUTLINE: u32 = 20u;

var<private> mtoon: MToon;
var<private> instance: u32;

fn read_parameters(index: u32) {
    let a = parameter(index, 0u);
    let b = parameter(index, 1u);
    let c = parameter(index, 2u);
    let d = parameter(index, 3u);
    let e = parameter(index, 4u);
    mtoon = MToon(a.rgb, a.w, b.rgb, b.w, c.rgb, c.w, d.x, d.y, d.z, d.w, e.x, e.y, e.z, e.w, parameter(index, 5u));
    instance = index;
}

fn placed(at: u32, uvs: vec4<f32>) -> vec2<f32> {
    let u = parameter(instance, at);
    let v = parameter(instance, at + 1u);
    let own = vec3(mix(uvs.xy, uvs.zw, u.w), 1.0);
    return select(base_uv(instance, uvs), vec2(dot(u.xyz, own), dot(v.xyz, own)), v.w != 0.0);
}

fn read_map(map: u32, at: u32, uvs: vec4<f32>) -> vec4<f32> {
    return sample_map(instance, map, placed(at, uvs));
}

fn painted_at_vertex(map: u32, at: u32, uvs: vec4<f32>) -> vec3<f32> {
    return as_painted(map, sample_map_level(instance, map, placed(at, uvs), 0.0));
}

// UV animation: both UV sets rotate about the texture's centre, and then scroll.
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
    rim += mtoon.matcap_color * sample_map(instance, #{MATCAP}u, matcap_uv(surface.normal, surface.view_direction)).rgb;
#endif
#ifdef RIM_TEXTURE
    rim *= read_map(#{RIM_TEXTURE}u, RIM_AT, uvs).rgb;
#endif
    return rim * mix(vec3(1.0), lighting, mtoon.rim_follows_light);
}

fn shade(in: VertexOutput, seen: Surface) -> vec3<f32> {
    read_parameters(in.instance_index);
    var surface = seen;
#ifdef NO_SHADOWS
    surface.receives_shadows = false;
#endif
    let uvs = uvs_of(in);
#ifdef SHADE_TEXTURE
    let dark = mtoon.dark * read_map(#{SHADE_TEXTURE}u, SHADE_AT, uvs).rgb;
#else
    let dark = mtoon.dark * mix(vec3(1.0), surface.base_color, mtoon.dark_follows_base);
#endif
    var shift = mtoon.shift;
#ifdef SHIFT_TEXTURE
    shift += mtoon.shift_scale * as_painted(#{SHIFT_TEXTURE}u, read_map(#{SHIFT_TEXTURE}u, SHIFT_AT, uvs)).r;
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

// Resamples the emissive and normal maps, since Bevy has one UV transform for all textures and no normal scale.
fn read_mtoon(in: VertexOutput, is_front: bool) -> Surface {
    var surface = read_outlined(in, is_front);
    let uvs = uvs_of(in);
    let flags = material_of(instance).flags;
#ifdef EMISSIVE
    surface.pbr.material.emissive = material_of(instance).emissive * vec4(read_map(#{EMISSIVE}u, EMISSIVE_AT, uvs).rgb, 1.0);
#endif
#ifdef NORMAL_MAP
#ifdef VERTEX_TANGENTS
    var tilt = read_map(#{NORMAL_MAP}u, NORMAL_AT, uvs).rgb * 2.0 - 1.0;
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
    read_parameters(in.instance_index);
    var painted = 1.0;
#ifdef WIDTH_TEXTURE
    var uvs = vertex_uvs(in);
#ifdef UV_ANIMATION
    var mask = 1.0;
#ifdef ANIMATION_MASK
    mask = painted_at_vertex(#{ANIMATION_MASK}u, MASK_AT, uvs).b;
#endif
    uvs = animated(uvs, mask);
#endif
    painted = painted_at_vertex(#{WIDTH_TEXTURE}u, WIDTH_AT, uvs).g;
#endif
    return hull(in, read_outline(instance, FIRST_OF_OUTLINE), painted);
}
#endif

@fragment
fn fragment(given: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    var in = given;
    read_parameters(in.instance_index);
#ifdef VERTEX_COLORS
    in.color = vec4(1.0);
#endif
#ifdef UV_ANIMATION
    var mask = 1.0;
#ifdef ANIMATION_MASK
    mask = as_painted(#{ANIMATION_MASK}u, read_map(#{ANIMATION_MASK}u, MASK_AT, uvs_of(in))).b;
#endif
    let uvs = animated(uvs_of(in), mask);
#ifdef VERTEX_UVS_A
    in.uv = uvs.xy;
#endif
#ifdef VERTEX_UVS_B
    in.uv_b = uvs.zw;
#endif
#endif

    var surface = read_mtoon(in, is_front);
    // Emission is added here, because `finish` would multiply it by alpha, and blending would do so again.
    let emissive = surface.pbr.material.emissive;
    surface.pbr.material.emissive = vec4(0.0);
    let color = shade(in, surface) + emissive.rgb * mix(1.0, view.exposure, emissive.a);
    let out = finish_outlined(in, is_front, surface, color, read_outline(instance, FIRST_OF_OUTLINE));
#ifdef WRITES_DEPTH
    if out.a <= 0.0 {
        discard;
    }
#endif
    return out;
}
