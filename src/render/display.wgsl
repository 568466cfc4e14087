// Marks which colours are final. An HDR camera's target holds three kinds of colour, told apart by how far alpha is
// above 1. See `tonemapping/mod.rs`.
#define_import_path bevy_stylize::internal::display

#import bevy_render::view::ColorGrading
#import bevy_stylize::color::{luminance, max_channel}

// Kind 0 is scene light, which is tonemapped. `LIT` is a styled colour, which gets only exposure and colour grading.
const LIT: f32 = 1.0;
// Ink and paper, which are shown unchanged.
const INK: f32 = 2.0;

const ALPHA_STEP: f32 = 0.03125;

fn alpha_of(kind: f32) -> f32 {
    return 1.0 + kind * ALPHA_STEP;
}

// Leaves displayable colours unchanged. A brighter colour keeps its hue, and slowly turns white.
fn within_gamut(color: vec3<f32>) -> vec3<f32> {
    let peak = max(max_channel(color), 1.0);
    return mix(vec3(1.0), color / peak, 1.0 / (0.92 + 0.08 * peak));
}

// Applies exposure and saturation. Extra exposure rolls off as it would in a tonemapper, so that little clips.
fn graded(color: vec3<f32>, grading: ColorGrading) -> vec3<f32> {
    let gain = exp2(grading.exposure);
    let exposed = color * (gain / (1.0 + 0.8 * saturate(max_channel(color)) * max(gain - 1.0, 0.0)));
    return mix(vec3(luminance(exposed)), exposed, grading.post_saturation);
}
