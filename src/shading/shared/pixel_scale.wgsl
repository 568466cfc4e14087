#define_import_path bevy_stylize::internal::pixel_scale

#import bevy_pbr::mesh_view_bindings::view

// Physical pixels per logical pixel, from the table of `pixel_scale.rs`. A material does not know
// its camera, so views are told apart by their sizes.
fn scale_factor(table: mat4x4<f32>) -> f32 {
    return if_this_view(table[1], if_this_view(table[2], if_this_view(table[3], table[0].z)));
}

fn if_this_view(entry: vec4<f32>, otherwise: f32) -> f32 {
    return select(otherwise, entry.z, all(entry.xy == view.viewport.zw));
}
