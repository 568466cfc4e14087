// Inpaints `Unfiltered` meshes before the filters run, and composites them back afterwards.
// Highlights are blended over the result.
#define_import_path bevy_stylize::internal::unfiltered

#import bevy_stylize::{
    camera::Camera,
    linear::{decoded, encoded},
    picture::{blended, pixel},
}

@group(0) @binding(0) var<uniform> view: Camera;
@group(0) @binding(1) var mask: texture_2d<f32>;
@group(0) @binding(2) var original: texture_2d<f32>;
@group(0) @binding(3) var filtered: texture_2d<f32>;

// No filter reaches further than this.
const FURTHEST: i32 = 128;

fn is_free(covered: texture_2d<f32>, p: vec2<i32>) -> bool {
    return pixel(covered, p).r <= 0.0;
}

// Returns `p`, or a nearby unmasked pixel if `p` is masked. The search takes ever larger steps.
fn free_pixel(covered: texture_2d<f32>, p: vec2<i32>) -> vec2<i32> {
    var found = p;
    var reach = vec2(2, 0);
    while !is_free(covered, found) && reach.x <= FURTHEST {
        let turned = vec2(-reach.y, reach.x);
        found = select(found, p + reach, is_free(covered, p + reach));
        found = select(found, p - reach, is_free(covered, p - reach));
        found = select(found, p + turned, is_free(covered, p + turned));
        found = select(found, p - turned, is_free(covered, p - turned));
        // Straight and diagonal rings take turns.
        reach = select(vec2(2 * reach.x, 0), reach.xx, reach.y == 0);
    }
    return found;
}

@fragment
fn take_out(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return pixel(original, free_pixel(mask, vec2<i32>(position.xy)));
}

@fragment
fn put_back(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = vec2<i32>(position.xy);
    let coverage = pixel(mask, p).r;
    if coverage <= 0.0 || coverage >= 1.0 {
        return select(pixel(filtered, p), pixel(original, p), coverage > 0.0);
    }
    // At an anti-aliased edge, the original already mixes mesh and background. Replace only the background's part.
    let behind = decoded(pixel(original, free_pixel(mask, p)));
    let own = clamp(decoded(pixel(original, p)) - (1.0 - coverage) * behind, vec4(0.0), vec4(coverage));
    return encoded(own + (1.0 - coverage) * decoded(pixel(filtered, p)));
}

// Here `mask` is a layer of linear colour, as large as the camera's texture.
@fragment
fn crop_layer(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return encoded(blended(mask, view.depth_origin + position.xy * view.depth_scale));
}

@fragment
fn empty_layer(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return vec4(0.0);
}

// Here `original` is the highlight layer, and `mask` is an empty layer after the same distortions.
@fragment
fn lay_over(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = vec2<i32>(position.xy);
    let layer = saturate(pixel(original, p) - pixel(mask, p));
    return layer + pixel(filtered, p) * (1.0 - layer.a);
}
