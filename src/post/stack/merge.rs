//! Runs each step that only recolours at the end of the pass before it, as pmndrs/postprocessing does.

use super::{
    fade::Dissolve,
    plan::{PICTURE_FORMAT, Pass, Plan, Source, Step},
};

/// Of one pass. WebGL2 binds 11 uniforms and 16 textures.
const MOST_STEPS: usize = 8;
const MOST_INPUTS: usize = 12;

pub(super) fn merge(plan: &mut Plan) {
    // The copy of the camera's texture comes first, and may not be needed.
    let is_copy = |source| matches!(source, Source::Pass { index: 0, .. });
    if !plan.passes.iter().flat_map(Pass::inputs).any(is_copy) {
        plan.passes[0].steps.clear();
    }
    // A fade has effects of two looks, for which no merged shader could be compiled ahead of time.
    let effects = &plan.stack.effects;
    if effects
        .iter()
        .any(|it| it.strength < 1.0 || it.settings.is::<Dissolve>())
    {
        return;
    }
    for later in 0..plan.passes.len() {
        let pass = &plan.passes[later];
        // A pass with more than one step begins by loading what it recolours.
        let [Step { inputs, .. }, _, ..] = &pass.steps[..] else {
            continue;
        };
        let source @ Source::Pass {
            index,
            format: PICTURE_FORMAT,
            ..
        } = inputs[0]
        else {
            continue;
        };
        let earlier = &plan.passes[index];
        let readers = plan
            .passes
            .iter()
            .flat_map(Pass::inputs)
            .filter(|&it| it == source);
        // To read and write the camera's texture takes its twin, which lacks the other viewports.
        let needs_twin =
            pass.output == Source::Camera && earlier.inputs().any(|it| it == Source::Camera);
        if readers.count() == 1
            && !plan.pinned.contains(&source)
            && (plan.stack.fills_target || !needs_twin)
            && earlier.can_lead
            && pass.steps[1..].iter().all(|step| {
                earlier
                    .steps
                    .iter()
                    .all(|it| it.first_binding != step.first_binding)
            })
            && earlier.steps.len() + pass.steps.len() <= MOST_STEPS
            && earlier.inputs().count() + pass.inputs().count() <= MOST_INPUTS
        {
            let first = core::mem::take(&mut plan.passes[index].steps);
            plan.passes[later].steps.splice(..1, first);
        }
    }
}
