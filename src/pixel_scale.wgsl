#define_import_path bevy_stylize::pixel_scale

#import bevy_pbr::mesh_view_bindings::view

// A material does not know its camera, so views are told apart by their sizes.
@group(#{MATERIAL_BIND_GROUP}) @binding(110) var<uniform> pixel_scales: array<vec4<f32>, 8>;

// Physical pixels per logical pixel.
fn scale_factor() -> f32 {
    for (var i = 0; i < 8 && pixel_scales[i].z > 0.0; i++) {
        if all(pixel_scales[i].xy == view.viewport.zw) {
            return pixel_scales[i].z;
        }
    }
    return 1.0;
}
