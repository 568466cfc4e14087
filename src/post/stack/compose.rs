//! Chains a camera's effects into one plan, and keeps `Unfiltered` meshes and highlights from being filtered.

use bevy::render::render_resource::TextureFormat;

use super::{
    fade::{Wipe, mix},
    plan::{Effect, PICTURE_FORMAT, Plan},
    support::Support,
};
use crate::render::graph::Texture;

const SHADER: &str = "embedded://bevy_stylize/post/stack/unfiltered.wgsl";

pub(super) fn compose(plan: &mut Plan, support: &mut Support, spares_meshes: bool) {
    let layers = plan.graph.layers;
    let [meshes, sprites, highlights] = [layers.unfiltered, layers.sprites, layers.highlights]
        .map(|it| it.filter(|_| spares_meshes));
    let mask = meshes.or(sprites);
    let effects = plan.effects;
    // Distortions come first and apply to unfiltered meshes too, which must stay in their place in the world.
    let (bending, filters) = effects.split_at(effects.partition_point(|effect| effect.bends));
    // A comparison wipes between finished pictures, so it comes after unfiltered meshes and highlights.
    let is_wiped = filters.last().is_some_and(|it| it.settings.is::<Wipe>());
    let (filters, wipe) = filters.split_at(filters.len() - usize::from(is_wiped));
    plan.scene = plan.copy_in();
    plan.scene = apply(plan, bending, plan.scene, support);
    let reads_depth = plan.graph.view.needs.depth && !filters.is_empty();
    if !bending.is_empty() && (mask.is_some() || reads_depth) {
        let start = plan.passes.len();
        plan.picture_format = TextureFormat::Rgba16Float;
        let flat = plan.coordinates();
        if support.can_draw("The bending of depth and Unfiltered meshes", plan, start) {
            plan.origins = Some(apply(plan, bending, flat, support));
        } else {
            plan.passes.truncate(start);
        }
        plan.picture_format = PICTURE_FORMAT;
    }

    let (original, (camera, _)) = (plan.scene, plan.camera());
    if let Some(mask) = mask {
        let entry_point = if sprites.is_some() { "alpha" } else { "cover" };
        let mask = plan.crop(entry_point, mask, TextureFormat::R8Unorm);
        plan.unfiltered = Some(mask);
        // Inpaint the unfiltered meshes, so that no filter smears them into a halo.
        plan.scene = plan
            .pass_of(SHADER, "take_out", &camera)
            .read_all([mask, original])
            .write_picture();
    }
    let mut picture = apply(plan, filters, plan.scene, support);
    if let Some(mask) = plan.unfiltered {
        let pass = plan.pass_of(SHADER, "put_back", &camera).read(mask);
        picture = pass.read_all([original, picture]).write_picture();
    }
    if let Some(layer) = highlights {
        // A distortion may add a border, which the picture has already. So distort an empty layer too, and subtract it.
        let [full, empty] = ["crop_layer", "empty_layer"].map(|entry_point| {
            let flat = plan
                .pass_of(SHADER, entry_point, &camera)
                .read(layer)
                .write_picture();
            apply(plan, bending, flat, support)
        });
        let pass = plan.pass_of(SHADER, "lay_over", &camera).read(empty);
        picture = pass.read_all([full, picture]).write_picture();
    }
    picture = apply(plan, wipe, picture, support);
    plan.copy_out(picture);
}

/// Plans each effect in turn, and skips any that the device cannot draw.
fn apply<'a>(
    plan: &mut Plan<'a>,
    effects: &'a [Effect],
    picture: Texture,
    support: &mut Support,
) -> Texture {
    effects.iter().fold(picture, |picture, effect| {
        let (passes, precompiled) = (plan.passes.len(), plan.precompiled.len());
        let camera_shift = plan.camera_shift;
        plan.effect = effect;
        let filtered = (effect.plan)(&*effect.settings, plan, picture);
        if support.can_draw(effect.settings.reflect_short_type_path(), plan, passes) {
            return match effect.strength {
                1.0.. => filtered,
                share => mix(plan, picture, filtered, share),
            };
        }
        plan.passes.truncate(passes);
        plan.precompiled.truncate(precompiled);
        plan.camera_shift = camera_shift;
        picture
    })
}
