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
#import bevy_stylize::light::safe_normalize
#import bevy_stylize::rounding::{int_of, texel_of}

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
}

fn read_surface(fragment: VertexOutput, is_front: bool) -> Surface {
    var in = fragment;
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

    // The frame now faces the viewer, so to Bevy every fragment is a front.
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

    var surface = surface_of(pbr);
#ifdef VISIBILITY_RANGE_DITHER
    surface.fade = in.visibility_range_dither;
#endif
    return surface;
}

fn surface_of(pbr: pbr_types::PbrInput) -> Surface {
    let view_z = (view.view_from_world * pbr.world_position).z;
    let receives_shadows = (pbr.flags & MESH_FLAGS_SHADOW_RECEIVER_BIT) != 0u;
    return Surface(pbr.material.base_color.rgb, pbr.N, pbr.V, view_z, receives_shadows, pbr, 0);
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

// Where the lists of the lights and probes near the fragment are.
fn cluster_of(surface: Surface) -> clustered_forward::ClusterableObjectIndexRanges {
    // As `view_fragment_cluster_index`, which makes three costly conversions.
    let factors = lights.cluster_factors;
    let tile = texel_of((surface.pbr.frag_coord.xy - view.viewport.xy) * factors.xy);
    let depth = select(log(-surface.view_z) * factors.z - factors.w + 1.0, (surface.view_z - factors.z) * factors.w, surface.pbr.is_orthographic);
    let slice = int_of(clamp(depth, 0.0, f32(lights.cluster_dimensions.z) - 1.0));
    let index = clustered_forward::fragment_cluster_index(vec3<u32>(vec3(tile, slice)), lights.cluster_dimensions);
    return clustered_forward::unpack_clusterable_object_index_ranges(index);
}

// Whether derivatives of the lighting can be trusted here. Along a triangle's border they come
// from helper pixels, for which Mesa's software driver reads storage buffers, and so the mesh
// and the lamps, as zero.
fn has_true_derivatives(surface: Surface) -> bool {
    return fwidth(f32(surface.pbr.flags)) == 0.0;
}

fn with_emission(surface: Surface, lit: vec4<f32>) -> vec4<f32> {
    let material = surface.pbr.material;
    let emission = material.emissive.rgb * lit.a * mix(1.0, view.exposure, material.emissive.a);
    let is_unlit = (material.flags & pbr_types::STANDARD_MATERIAL_FLAGS_UNLIT_BIT) != 0u;
    return vec4(select(lit.rgb + emission, surface.base_color, is_unlit), lit.a);
}

// Adds emission, alpha, fog and tonemapping to a model's linear colour. Call it last: it may
// discard the fragment, after which derivatives are undefined.
fn finish(surface: Surface, lit: vec3<f32>) -> vec4<f32> {
#ifdef VISIBILITY_RANGE_DITHER
    pbr_functions::visibility_range_dither(surface.pbr.frag_coord, surface.fade);
#endif
    let material = surface.pbr.material;
    let alpha = pbr_functions::alpha_discard(material, material.base_color).a;
    var out = pbr_functions::main_pass_post_lighting_processing(surface.pbr, with_emission(surface, vec4(lit, alpha)));
#ifdef ROOT_DITHER
    // Bevy's dither, under a gamma of 2 and not 2.2, which saves six powers.
    let root = sqrt(max(out.rgb, vec3(0.0))) + bevy_core_pipeline::tonemapping::screen_space_dither(surface.pbr.frag_coord.xy);
    out = vec4(root * root, out.a);
#endif

#ifdef OIT_ENABLED
    let alpha_mode = material.flags & pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_RESERVED_BITS;
    if alpha_mode != pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_OPAQUE {
        oit_draw(surface.pbr.frag_coord, out);
        discard;
    }
#endif
    return out;
}
