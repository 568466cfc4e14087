//! Merges each per-pixel colour step into the pass before it, as pmndrs/postprocessing does, to save fullscreen passes.

use super::{
    fade::Dissolve,
    plan::{Effect, PICTURE_FORMAT, Pass, Plan, Step},
};
use crate::render::graph::Texture;

/// Limits for one merged pass. WebGL2 binds at most 11 uniforms and 16 textures.
const MOST_STEPS: usize = 8;
const MOST_INPUTS: usize = 12;

pub(super) fn merge(plan: &mut Plan) {
    let readers = |plan: &Plan, source| {
        let inputs = plan.passes.iter().flat_map(Pass::inputs);
        inputs.filter(|&it| it == source).count()
    };
    // The copy of the camera's texture comes first, and may not be needed.
    if readers(plan, plan.passes[0].output) == 0 {
        plan.passes[0].steps.clear();
    }
    // A fade has effects of two looks, for which no merged shader could be compiled ahead of time.
    let fades = |it: &Effect| it.strength < 1.0 || it.settings.is::<Dissolve>();
    if plan.effects.iter().any(fades) {
        return;
    }
    for later in 0..plan.passes.len() {
        let pass = &plan.passes[later];
        // Only a pass that recolours has several steps, and its first step loads its input.
        let [Step { inputs, .. }, _, ..] = &pass.steps[..] else {
            continue;
        };
        let source = inputs[0];
        let Some(index) = (plan.passes[..later].iter()).position(|it| it.output == source) else {
            continue;
        };
        let earlier = &plan.passes[index];
        let is_taken = |binding| earlier.steps.iter().any(|it| it.first_binding == binding);
        // Reading and writing the camera's texture in one pass swaps to its ping-pong texture,
        // which lacks the other viewports.
        let needs_twin =
            pass.output == Texture::PICTURE && earlier.inputs().any(|it| it == Texture::PICTURE);
        if readers(plan, source) == 1
            && !plan.pinned.contains(&source)
            && (plan.graph.view.fills_target() || !needs_twin)
            && earlier.accepts_merged_steps
            && plan.graph.format_of(source).0 == PICTURE_FORMAT
            && !pass.steps[1..].iter().any(|it| is_taken(it.first_binding))
            && earlier.steps.len() + pass.steps.len() <= MOST_STEPS
            && earlier.inputs().count() + pass.inputs().count() <= MOST_INPUTS
        {
            let first = core::mem::take(&mut plan.passes[index].steps);
            plan.passes[later].steps.splice(..1, first);
        }
    }
}
