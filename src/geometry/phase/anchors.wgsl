// Draws the layer of object-space rest positions that `rest.wgsl` reads. Storing local positions follows Garcia and
// others, "Coherent Mark-based Stylization of 3D Scenes at the Compositing Stage" (2021).

#import bevy_stylize::{
    color::max_channel,
    internal::reduced::{is_seen, main_pixel, reduced_clip},
    rest::pack_rest,
    internal::scene_depth::scene_depth,
    internal::screen::{unproject, view, within_view},
    rounding::texel_of,
}

#ifdef PLACED
#import bevy_pbr::forward_io::Vertex
#import bevy_stylize::vertex::{morphed, world_from_local}
#endif

@group(0) @binding(2) var<uniform> steps: vec4<f32>;

const SKY: u32 = 0u;
const WORLD: u32 = 1u;

// A pixel's width in world units, where the clip position's w is 1.
fn pixel_width() -> f32 {
    return 2.0 / abs(view.clip_from_view[1][1] * steps.z);
}

// Fills the texels that no mesh drew: with the world position from depth, or for the sky the view direction.
@fragment
fn from_depth(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    let pixel = main_pixel(position.xy, steps.xyz);
    let depth = scene_depth(within_view(texel_of(pixel)), 0);
    let point = unproject(pixel, select(depth, 0.5, depth <= 0.0));
    let ray = (view.world_from_view * vec4(point.xyz, 0.0)).xyz;
    let world = ray + view.world_position;
    if depth > 0.0 {
        return pack_rest(world, pixel_width() * point.w, WORLD);
    }
    // An orthographic camera has only one view direction, so its sky is a flat backdrop.
    let backdrop = vec3(dot(world, view.world_from_view[0].xyz), dot(world, view.world_from_view[1].xyz), 0.0);
    return pack_rest(select(normalize(ray), backdrop, view.clip_from_view[3].w == 1.0), pixel_width(), SKY);
}

#ifdef PLACED
@group(3) @binding(0) var roles: texture_2d<u32>;

struct Point {
    @builtin(position) position: vec4<f32>,
    // The rest position, and in w a pixel's width in the same units.
    @location(0) rest: vec4<f32>,
    @location(1) @interpolate(flat) seed: u32,
}

@vertex
fn vertex(in: Vertex) -> Point {
    let transform = world_from_local(in);
    let clip = reduced_clip((transform * vec4(morphed(in).position, 1.0)).xyz, steps.xyz);
    let scales = vec3(length(transform[0].xyz), length(transform[1].xyz), length(transform[2].xyz));
    let scale = max(max_channel(scales), 1e-20);
    var P = in.position;
#ifndef SKINNED
    // Non-uniform scale must not stretch the marks that are anchored to the object.
    P *= scales / scale;
#endif
    return Point(clip, vec4(P, pixel_width() * clip.w / scale), WORLD + 1u + (textureLoad(roles, vec2(0), 0).w >> 16u));
}

@fragment
fn fragment(in: Point) -> @location(0) vec4<u32> {
    if !is_seen(in.position, steps.xyz) {
        discard;
    }
    return pack_rest(in.rest.xyz, in.rest.w, in.seed);
}
#endif
