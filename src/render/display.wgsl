// Which colours are final. An HDR camera's picture holds three kinds, which its alpha tells apart
// by being a little above 1. See `tonemapping/mod.rs`.
#define_import_path bevy_stylize::internal::display

#import bevy_render::view::ColorGrading
#import bevy_stylize::color::{luminance, max_channel}

// 0 is light, for the camera's tonemapper. This is a styled colour, which only follows the camera's exposure and grading.
const LIT: f32 = 1.0;
// Ink and paper, which follow nothing.
const INK: f32 = 2.0;

const ALPHA_STEP: f32 = 0.03125;

fn alpha_of(kind: f32) -> f32 {
    return 1.0 + kind * ALPHA_STEP;
}

// Leaves what a display can show. A brighter colour keeps its hue, and slowly turns white.
fn within_gamut(color: vec3<f32>) -> vec3<f32> {
    let peak = max(max_channel(color), 1.0);
    return mix(vec3(1.0), color / peak, 1.0 / (0.92 + 0.08 * peak));
}

// More exposure brightens as it would through a tonemapper, so that little burns out.
fn graded(color: vec3<f32>, grading: ColorGrading) -> vec3<f32> {
    let gain = exp2(grading.exposure);
    let exposed = color * (gain / (1.0 + 0.8 * saturate(max_channel(color)) * max(gain - 1.0, 0.0)));
    return mix(vec3(luminance(exposed)), exposed, grading.post_saturation);
}
