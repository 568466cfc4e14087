// Tonemapping for an HDR camera, which skips the pixels that are marked as final.

#import bevy_core_pipeline::tonemapping::{screen_space_dither, sectional_color_grading, tone_mapping}
#import bevy_render::{color_operations::{hsv_to_rgb, rgb_to_hsv}, maths::PI_2, view::View}
#import bevy_stylize::{
    color::max_channel,
    internal::display::{ALPHA_STEP, INK, LIT, alpha_of, graded, within_gamut},
    rounding::texel_of,
}

@group(0) @binding(0) var<uniform> view: View;
@group(1) @binding(0) var picture: texture_2d<f32>;
@group(1) @binding(1) var kinds: texture_2d<f32>;

// The blend state does the work.
@fragment
fn keep_below() -> @location(0) vec4<f32> {
    return vec4(0.0);
}

@fragment
fn save_kinds(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let alpha = textureLoad(picture, texel_of(position.xy), 0).a;
    // Over a transparent background, coverage hides the mark, so assume that the pixel is a styled mesh's.
    let kind = max((alpha - 1.0) / ALPHA_STEP, LIT * saturate(16.0 * (0.99 - alpha)));
    // `LIT` and `INK` are stored exactly, as 127 and 254. 255 means that something else has added to the alpha.
    return vec4(kind / INK * (254.0 / 255.0));
}

// Bevy's colour grading, without the tonemapping curve.
fn grade(styled: vec3<f32>) -> vec3<f32> {
    var color = styled;
    var grading = view.color_grading;
#ifdef HUE_ROTATE
    let hsv = rgb_to_hsv(color);
    color = hsv_to_rgb(vec3((hsv.x + grading.hue) % PI_2, hsv.yz));
#endif
#ifdef WHITE_BALANCE
    color = max(grading.balance * color, vec3(0.0));
#endif
#ifdef SECTIONAL_COLOR_GRADING
    grading.exposure = 0.0;
    color = sectional_color_grading(color, &grading);
#endif
    return graded(color, view.color_grading);
}

@fragment
fn tonemap(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let own = max(textureLoad(picture, texel_of(position.xy), 0), vec4(0.0));
    let saved = textureLoad(kinds, texel_of(position.xy), 0).r * (INK * 255.0 / 254.0);
    let kind = select(saved, 0.0, saved > INK + 0.004);
    var color = within_gamut(mix(grade(own.rgb), own.rgb, saturate(kind - LIT)));
    // A pixel far too bright for a styled colour is a glow that was blended over one, so it is tonemapped.
    let styled = min(kind, 1.0) * (1.0 - smoothstep(1.5, 6.0, max_channel(own.rgb)));
    if styled < 0.999 {
        color = mix(tone_mapping(own, view.color_grading).rgb, color, styled);
    }
#ifdef DEBAND_DITHER
    let root = sqrt(max(color, vec3(0.0))) + screen_space_dither(position.xy);
    color = root * root;
#endif
    return vec4(color, select(own.a / alpha_of(kind), 1.0, own.a >= 1.0));
}
