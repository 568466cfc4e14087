// Passes that create, adjust and read the texture of rest-pose positions.

#import bevy_stylize::{
    camera::{Camera, in_camera},
    rest::{nearer_side, pack_rest, rest_at, rest_slope, steady_noise},
    internal::unfiltered::free_pixel,
    rounding::texel_of,
    picture::blended,
}

struct Surfaces {
    view: Camera,
    step: f32,
    size: f32,
    reach: i32,
    seed: u32,
}

@group(0) @binding(0) var<uniform> surfaces: Surfaces;
@group(0) @binding(1) var positions: texture_2d<u32>;
#ifdef MULTISAMPLED
@group(0) @binding(2) var depths: texture_multisampled_2d<f32>;
#else
@group(0) @binding(2) var depths: texture_2d<f32>;
#endif
// Each pixel's source UV after a distortion. For `uncover`, the mask of `Unfiltered` meshes.
@group(0) @binding(3) var origins: texture_2d<f32>;

// A 2D world is one plane.
@fragment
fn plane(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    let size = surfaces.view.viewport.zw;
    let ndc = ((floor(position.xy) * surfaces.step + 0.5) / size - 0.5) * vec2(2.0, -2.0);
    let world_from_clip = surfaces.view.world_from_view * surfaces.view.view_from_clip;
    let P = world_from_clip * vec4(ndc, 0.5, 1.0);
    return pack_rest(vec3(P.xy / P.w, 0.0), 2.0 * length(world_from_clip[1].xy) / (size.y * P.w), 0u);
}

// Extrapolates the surface that `texel` shows to `place`, which is in texels.
fn continued(texel: vec2<i32>, place: vec2<f32>) -> vec4<u32> {
    let own = rest_at(positions, texel);
    let slope = mat2x3(rest_slope(positions, own, texel, vec2(1, 0)).xyz, rest_slope(positions, own, texel, vec2(0, 1)).xyz);
    return pack_rest(own.P + slope * (place - vec2<f32>(texel)), exp2(own.level + 0.001), own.seed);
}

// Extends the surrounding surfaces behind an `Unfiltered` mesh, so that the mesh leaves no halo in the marks.
@fragment
fn uncover(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    let own = texel_of(position.xy);
    let step = i32(surfaces.step);
    let way = free_pixel(origins, own * step) - own * step;
    let last = vec2<i32>(textureDimensions(positions)) - 1;
    return continued(clamp(own + way / step + sign(way), vec2(0), last), floor(position.xy));
}

// Applies the picture's distortion to the positions.
@fragment
fn bend(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    let origin = blended(origins, floor(position.xy) * surfaces.step + 0.5).xy * surfaces.view.viewport.zw;
    let place = (origin - 0.5) / surfaces.step;
    return continued(texel_of(place), place);
}

@fragment
fn noise(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    var texel = 2 * texel_of(position.xy) + 1;
    if surfaces.reach > 0 {
        let pixel = in_camera(surfaces.view, origins, vec2<f32>(texel) * surfaces.step + 0.5);
        texel = nearer_side(positions, depths, texel, pixel, surfaces.step * surfaces.view.depth_scale.y, surfaces.reach);
    }
    return 0.5 + 0.5 * steady_noise(positions, texel, 0.6 * surfaces.size, 0.55, surfaces.seed);
}
