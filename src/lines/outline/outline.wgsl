// The inverted hull: a mesh's back faces, pushed outwards on screen along smoothed normals.

#import bevy_stylize::{
    internal::line::{inked, strength_at, style, tinted, waver, weight_at, width_at},
    internal::posed::{Posed, origin_pixel, posed},
    internal::screen::{pixel_size, quad_corner, to_pixel, view, within_view},
    internal::segment::{NOWHERE, posed_edge},
    rounding::texel_of,
}

@group(1) @binding(1) var colors: texture_2d<f32>;

struct Hull {
    @builtin(position) position: vec4<f32>,
    @location(0) from_eye: vec3<f32>,
    @location(1) coverage: f32,
#ifdef TINTED
    // The offset in pixels to the mesh's surface, where the tint is sampled.
    @location(2) inward: vec2<f32>,
#endif
}

@vertex
fn body(@builtin(vertex_index) index: u32, @location(0) pose: u32) -> @builtin(position) vec4<f32> {
    return view.clip_from_world * vec4(posed(pose, index).position, 1.0);
}

@vertex
fn hull(@builtin(vertex_index) index: u32, @location(0) pose: u32) -> Hull {
    return pushed(pose, posed(pose, index), 1.0);
}

// The quad that an edge sweeps as it is extruded, if exactly one of its faces is front-facing.
@vertex
fn fins(@builtin(vertex_index) index: u32, @location(0) pose: u32) -> Hull {
    let edge = posed_edge(pose, index / 6u);
    let corner = quad_corner(index);
    let point = Posed(select(edge.a, edge.b, corner.x > 0.0), select(edge.a_normal, edge.b_normal, corner.x > 0.0));
    var out = pushed(pose, point, corner.y);
    out.position = select(out.position, NOWHERE, edge.is_border || (edge.facing.x > 1e-5) == (edge.facing.y > 1e-5));
    return out;
}

fn pushed(pose: u32, point: Posed, share: f32) -> Hull {
    let clip = view.clip_from_world * vec4(point.position, 1.0);
    let w = max(clip.w, 1e-6);

    // The normal projected into screen space. Its length is 1 when it is perpendicular to the view.
    let along = view.clip_from_world * vec4(point.normal, 0.0);
    let seen = (along.xy - clip.xy / w * along.w) * view.main_pass_viewport.zw / (view.clip_from_view[1][1] * view.main_pass_viewport.w);
    // Perspective and coarse faces tilt a silhouette's normal a little, so its projection is lengthened.
    let reach = length(seen);
    let miter = clamp(length(point.normal), 1.0, sqrt(2.0));
    let outward = seen / max(reach, 1e-6) * min(reach * mix(1.5, 1.0, (miter - 1.0) / 0.42), miter);

    let from_eye = (view.view_from_world * vec4(point.position, 1.0)).xyz;
    let width = width_at(w, weight_at(length(from_eye), point.normal, 1.0));
    let stray = waver(to_pixel(vec4(clip.xyz, w)) - origin_pixel(pose)).x;
    // A hull writes depth, so one that has faded away must shrink too. Discarding its pixels
    // instead would cost the early depth test, which rejects most of them.
    let drawn = share * max(width + stray, 1.0) * f32(strength_at(from_eye) > 0.0);
    // A small depth offset keeps the hull from z-fighting with the two sides of a thin sheet.
    let behind = view.clip_from_world * vec4(point.position - view.world_from_view[2].xyz * pixel_size(w) * 0.5, 1.0);
    let depth = select(clip.z, behind.z / behind.w * w, clip.w > 1e-6);
    return Hull(
        vec4(clip.xy + outward * drawn * 2.0 / view.main_pass_viewport.zw * clip.w, depth, clip.w),
        from_eye,
        min(width, 1.0),
#ifdef TINTED
        outward * (drawn + 1.5) * vec2(-1.0, 1.0),
#endif
    );
}

@fragment
fn fragment(in: Hull) -> @location(0) vec4<f32> {
    var ink = style.color;
#ifdef TINTED
    ink = tinted(ink, textureLoad(colors, within_view(texel_of(in.position.xy + in.inward)), 0).rgb);
#endif
    return inked(ink, saturate(in.coverage) * strength_at(in.from_eye));
}

@fragment
fn black() -> @location(0) vec4<f32> {
    return vec4(0.0, 0.0, 0.0, 1.0);
}
