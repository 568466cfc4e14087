// The first and last step of every model: reading the `StandardMaterial`, and turning a
// lit colour into a fragment. Both are Bevy's own code, so textures, alpha and fog match.
#define_import_path bevy_stylize::surface

#import bevy_pbr::{
    clustered_forward,
    decal::clustered::apply_decals,
    forward_io::VertexOutput,
    mesh_bindings::mesh,
    mesh_types::{MESH_FLAGS_SHADOW_RECEIVER_BIT, MESH_FLAGS_SIGN_DETERMINANT_MODEL_3X3_BIT},
    mesh_view_bindings::{lights, view},
    pbr_bindings,
    pbr_fragment::pbr_input_from_standard_material,
    pbr_functions,
    pbr_types,
}
#import bevy_stylize::{
    color::max_channel,
    internal::display::{INK, LIT, alpha_of, graded, within_gamut},
    light::safe_normalize,
    rounding::{int_of, texel_of},
}

#ifdef MODIFIED
#import bevy_stylize::internal::modifiers::{all_color, all_fragment, all_material}
#endif
#ifdef OIT_ENABLED
#import bevy_core_pipeline::oit::oit_draw
#endif

struct Surface {
    // Material × texture × vertex colour, linear.
    base_color: vec3<f32>,
    // The unit normal, after normal mapping, on the side that is seen.
    normal: vec3<f32>,
    // From the surface to the viewer.
    view_direction: vec3<f32>,
    // Negative in front of the camera.
    view_z: f32,
    // Clear this before the light loop to ignore cast shadows.
    receives_shadows: bool,
    // All else that Bevy knows about the fragment.
    pbr: pbr_types::PbrInput,
    // The cross-fade between levels of detail.
    fade: i32,
    instance: u32,
}

// The opacity of glass that lets all light through.
const CLEAREST_GLASS: f32 = 0.16;

// For glass: how much of this fragment a rim or a glint covers. Those parts are drawn more opaque.
var<private> glass_marks: f32;

// A model sets this to get the full penumbra even though `HARD_SHADOWS` is defined.
var<private> has_soft_shadows: bool;

fn read_surface(fragment: VertexOutput, is_front: bool) -> Surface {
    var in = fragment;
#ifdef MODIFIED
    in = all_fragment(in, in.instance_index);
#endif
#ifdef FORWARD_DECAL
    let decal = bevy_pbr::decal::forward::get_forward_decal_info(in);
    in.world_position = decal.world_position;
    in.uv = decal.uv;
#endif
    let side = seen_side(in.instance_index, is_front);
#ifdef VERTEX_NORMALS
    in.world_normal *= side;
#else
    in.world_normal = safe_normalize(cross(dpdy(in.world_position.xyz), dpdx(in.world_position.xyz))) * handedness();
#endif
#ifdef VERTEX_TANGENTS
    in.world_tangent *= side;
#endif

    // The normal and tangent already face the viewer, so Bevy is told that every fragment is front-facing.
    var pbr = pbr_input_from_standard_material(in, true);
    let alpha = pbr.material.base_color.a;
    apply_decals(&pbr);
#ifdef MAY_DISCARD
    // A decal must not fill a cut-out's holes.
    pbr.material.base_color.a = alpha;
#endif
#ifdef FORWARD_DECAL
    pbr.material.base_color.a = min(alpha, decal.alpha);
#endif

    var surface = surface_of(in, pbr);
#ifdef VISIBILITY_RANGE_DITHER
    surface.fade = in.visibility_range_dither;
#endif
    return surface;
}

fn surface_of(in: VertexOutput, given: pbr_types::PbrInput) -> Surface {
    var pbr = given;
#ifdef BINDLESS
    pbr.material.specular_transmission = transmission_of(in);
#endif
#ifdef MODIFIED
    pbr = all_material(pbr, in.instance_index);
#endif
    let view_z = (view.view_from_world * pbr.world_position).z;
    let receives_shadows = (pbr.flags & MESH_FLAGS_SHADOW_RECEIVER_BIT) != 0u;
    return Surface(pbr.material.base_color.rgb, pbr.N, pbr.V, view_z, receives_shadows, pbr, 0, in.instance_index);
}

// Rereads `specular_transmission`, which Bevy 0.19 indexes by the bindless slot, and so can get from another material.
fn transmission_of(in: VertexOutput) -> f32 {
    var share = 0.0;
#ifdef BINDLESS
#ifdef STANDARD_MATERIAL_SPECULAR_TRANSMISSION
    let at = pbr_bindings::material_indices[mesh[in.instance_index].material_and_lightmap_bind_group_slot & 0xffffu];
    share = pbr_bindings::material_array[at.material].specular_transmission;
#ifdef PBR_TRANSMISSION_TEXTURES_SUPPORTED
#ifdef VERTEX_UVS_A
    var uv = in.uv;
#ifdef STANDARD_MATERIAL_SPECULAR_TRANSMISSION_UV_B
    uv = in.uv_b;
#endif
    uv = (pbr_bindings::material_array[at.material].uv_transform * vec3(uv, 1.0)).xy;
    // With no texture, this is white.
    share *= textureSample(
        bevy_render::bindless::bindless_textures_2d[at.specular_transmission_texture],
        bevy_render::bindless::bindless_samplers_filtering[at.specular_transmission_sampler],
        uv,
    ).r;
#endif
#endif
#endif
#endif
    return share;
}

// -1 under a camera that shows a mirror image, else 1.
fn handedness() -> f32 {
    let axes = view.world_from_view;
    return sign(dot(cross(axes[0].xyz, axes[1].xyz), axes[2].xyz) * view.clip_from_view[0].x * view.clip_from_view[1].y);
}

// Mirroring reverses the winding, and with it what the rasteriser calls the front.
fn is_back(instance_index: u32, is_front: bool) -> bool {
    let is_mirrored = ((mesh[instance_index].flags & MESH_FLAGS_SIGN_DETERMINANT_MODEL_3X3_BIT) == 0u) != (handedness() < 0.0);
    return is_front == is_mirrored;
}

// -1 on the back of a double-sided surface, else 1.
fn seen_side(instance_index: u32, is_front: bool) -> f32 {
#ifdef BINDLESS
    let slot = mesh[instance_index].material_and_lightmap_bind_group_slot & 0xffffu;
    let flags = pbr_bindings::material_array[pbr_bindings::material_indices[slot].material].flags;
#else
    let flags = pbr_bindings::material.flags;
#endif
    let is_double_sided = (flags & pbr_types::STANDARD_MATERIAL_FLAGS_DOUBLE_SIDED_BIT) != 0u;
    return select(1.0, -1.0, is_double_sided && is_back(instance_index, is_front));
}

// The index ranges of the lights and probes in the fragment's cluster.
fn cluster_of(surface: Surface) -> clustered_forward::ClusterableObjectIndexRanges {
    // Equivalent to Bevy's `view_fragment_cluster_index`, without its three costly float-to-integer conversions.
    let factors = lights.cluster_factors;
    let tile = texel_of((surface.pbr.frag_coord.xy - view.viewport.xy) * factors.xy);
    let depth = select(log(-surface.view_z) * factors.z - factors.w + 1.0, (surface.view_z - factors.z) * factors.w, surface.pbr.is_orthographic);
    let slice = int_of(clamp(depth, 0.0, f32(lights.cluster_dimensions.z) - 1.0));
    let index = clustered_forward::fragment_cluster_index(vec3<u32>(vec3(tile, slice)), lights.cluster_dimensions);
    return clustered_forward::unpack_clusterable_object_index_ranges(index);
}

// Whether screen-space derivatives of the lighting are valid here. Along a triangle's border they come from
// helper invocations, in which Mesa's software driver reads storage buffers (the mesh and the lamps) as zero.
fn has_true_derivatives(surface: Surface) -> bool {
    return fwidth(f32(surface.pbr.flags)) == 0.0;
}

// The anti-aliasing width of a hard edge: 1 pixel, or 0 under a very low mip bias. Such a bias means
// that each pixel is a point sample of a finer image, as with pixel art or an upscaler.
fn smoothing() -> f32 {
    return f32(view.mip_bias > -1.25);
}

// The height of the view frustum at the surface's depth, in world units.
fn view_height(surface: Surface) -> f32 {
    return 2.0 * select(-surface.view_z, 1.0, surface.pbr.is_orthographic) / abs(view.clip_from_view[1][1]);
}

// The surface's smallest radius of curvature, in view heights. It is huge where the mesh is flat.
fn radius_of(surface: Surface) -> f32 {
    let N = safe_normalize(surface.pbr.world_normal);
    let P = surface.pbr.world_position.xyz;
    let turns = vec2(dot(dpdx(N), dpdx(N)), dot(dpdy(N), dpdy(N)));
    let bends = turns / max(vec2(dot(dpdx(P), dpdx(P)), dot(dpdy(P), dpdy(P))), vec2(1e-30));
    return inverseSqrt(max(max(bends.x, bends.y), 1e-20)) / view_height(surface);
}

// The distance fog's transmittance: 1 with no fog, and 0 where fog hides the surface.
fn clarity(surface: Surface) -> f32 {
#ifdef DISTANCE_FOG
    var fog = bevy_pbr::mesh_view_bindings::fog;
    fog.base_color = vec4(0.0, 0.0, 0.0, fog.base_color.a);
    fog.directional_light_color = vec4(0.0);
    let left = pbr_functions::apply_fog(fog, vec4(1.0), surface.pbr.world_position.xyz, view.world_position, vec2(0.0));
    return select(1.0, left.g, (surface.pbr.material.flags & pbr_types::STANDARD_MATERIAL_FLAGS_FOG_ENABLED_BIT) != 0u);
#else
    return 1.0;
#endif
}

// Adds emission and the alpha of glass. Only emission is tonemapped: the model's colour is already display-ready.
fn with_emission(surface: Surface, lit: vec4<f32>) -> vec4<f32> {
    let material = surface.pbr.material;
#ifdef PHYSICAL
    // Bevy's lighting has added the emission, and its last step tonemaps.
    return select(lit, vec4(surface.base_color, lit.a), (material.flags & pbr_types::STANDARD_MATERIAL_FLAGS_UNLIT_BIT) != 0u);
#else
    var chosen = lit.rgb;
    var glow = material.emissive.rgb * lit.a * mix(1.0, view.exposure, material.emissive.a);
    if (material.flags & pbr_types::STANDARD_MATERIAL_FLAGS_UNLIT_BIT) != 0u {
        chosen = surface.base_color / max(max_channel(surface.base_color), 1.0);
        glow = surface.base_color - chosen;
    }
#ifdef TONEMAPPED
    let glowing = 1.0;
#else
    let glowing = max_channel(glow) / (max_channel(glow) + max_channel(chosen) + 1e-6);
#endif

    var out = vec4(chosen + glow, lit.a);
#ifdef BLENDS
    out.a *= mix(1.0, mix(CLEAREST_GLASS, 1.0, glass_marks), saturate(material.specular_transmission));
#endif
#ifdef HDR
#ifndef BLENDS
#ifdef ON_PAPER
    out.a *= alpha_of(INK * (1.0 - glowing));
#else
    // Fogged pixels are left to the tonemapper, so that they match the tonemapped sky.
    out.a *= alpha_of(LIT * (1.0 - glowing) * clarity(surface));
#endif
#endif
#else
    var shown = graded(out.rgb, view.color_grading);
#ifndef TONEMAP_METHOD_NONE
    if glowing > 0.0 {
        shown = mix(within_gamut(shown), bevy_core_pipeline::tonemapping::tone_mapping(out, view.color_grading).rgb, glowing);
    }
#endif
    out = vec4(shown, out.a);
#endif
    return out;
#endif
}

// Applies the `modify_color` hooks of the mesh's surface modifiers.
fn modified(surface: Surface, color: vec4<f32>) -> vec4<f32> {
#ifdef MODIFIED
    return all_color(color, surface.pbr, surface.instance);
#else
    return color;
#endif
}

// Bevy's deband dither, with a gamma of 2 instead of 2.2, which saves six `pow` calls.
fn dithered(surface: Surface, color: vec4<f32>) -> vec4<f32> {
#ifdef PHYSICAL
    return color;
#else ifdef DEBAND_DITHER
    let root = sqrt(max(color.rgb, vec3(0.0))) + bevy_core_pipeline::tonemapping::screen_space_dither(surface.pbr.frag_coord.xy);
    return vec4(root * root, color.a);
#else
    return color;
#endif
}

// Adds emission, alpha and fog to a model's linear colour. Call it last: it may discard the
// fragment, after which derivatives are undefined.
fn finish(surface: Surface, lit: vec3<f32>) -> vec4<f32> {
#ifdef VISIBILITY_RANGE_DITHER
    pbr_functions::visibility_range_dither(surface.pbr.frag_coord, surface.fade);
#endif
    let material = surface.pbr.material;
    let alpha = pbr_functions::alpha_discard(material, material.base_color).a;
    var pbr = surface.pbr;
#ifdef ON_PAPER
    // Skip Bevy's fog: on paper, fog has already thinned out the strokes and dots.
    pbr.material.flags &= ~pbr_types::STANDARD_MATERIAL_FLAGS_FOG_ENABLED_BIT;
#endif
    let out = dithered(surface, modified(surface, pbr_functions::main_pass_post_lighting_processing(pbr, with_emission(surface, vec4(lit, alpha)))));

#ifdef OIT_ENABLED
    let alpha_mode = material.flags & pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_RESERVED_BITS;
    if alpha_mode != pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_OPAQUE {
        oit_draw(surface.pbr.frag_coord, out);
        discard;
    }
#endif
    return out;
}
