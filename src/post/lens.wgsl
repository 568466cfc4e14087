// Where a pixel of the picture comes from, once a fisheye has bent it.
#define_import_path bevy_stylize::internal::lens

struct Lens {
    viewport: vec4<f32>,
    // The angle from the axis that the corners are taken to lie at; 0 bends nothing.
    angle: f32,
    zoom: f32,
}

// An equidistant projection: the distance from the centre grows with the angle, where the
// camera's grows with its tangent. At a zoom of 1 the corners stay in place.
fn unbent(lens: Lens, p: vec2<f32>) -> vec2<f32> {
    let centre = lens.viewport.zw / 2.0;
    let offset = (p - centre) / lens.zoom;
    let angle = clamp(length(offset) / length(centre) * lens.angle, 1e-3, 1.57);
    let stretch = tan(angle) / angle * lens.angle / max(tan(lens.angle), 1e-6);
    return centre + offset * select(stretch, 1.0, lens.angle < 1e-3);
}

// The same place in the camera's own textures.
fn in_camera(lens: Lens, p: vec2<f32>) -> vec2<f32> {
    return lens.viewport.xy + clamp(unbent(lens, p), vec2(0.5), lens.viewport.zw - 0.5);
}
