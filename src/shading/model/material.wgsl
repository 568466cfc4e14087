// Lets a custom material's fragment shader use its mesh's lighting model.
#define_import_path bevy_stylize::material

#import bevy_pbr::{forward_io::VertexOutput, pbr_functions::apply_pbr_lighting, pbr_types::PbrInput}
#import bevy_stylize::{internal::switch_model::model_shade, surface::{dithered, modified, surface_of, with_emission}}

// A drop-in for `apply_pbr_lighting(pbr)`, to which it falls back on a mesh with no lighting model.
fn apply_lighting(in: VertexOutput, pbr: PbrInput) -> vec4<f32> {
#ifdef HAS_MODEL
    let surface = surface_of(in, pbr);
    return dithered(surface, modified(surface, with_emission(surface, vec4(model_shade(in, surface), surface.pbr.material.base_color.a))));
#else
    return apply_pbr_lighting(pbr);
#endif
}
