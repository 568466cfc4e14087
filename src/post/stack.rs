//! The effects that each camera has, in the order in which they apply.

use bevy::{
    ecs::{component::Mutable, entity::EntityHashMap},
    prelude::*,
    render::{Extract, render_resource::TextureView, sync_world::RenderEntity},
};

use super::{PostEffect, api::Fisheye, exemption::Exemption, plan::Plan, support::Support};
use crate::{
    camera_needs::CameraNeeds,
    inherit::StyleSystems,
    params::{Clamp, clamp_components},
};

/// The stack of each view that has an effect.
#[derive(Resource, Default, Deref)]
pub(super) struct Stacks(EntityHashMap<Stack>);

pub(super) struct Stack {
    /// In physical pixels of the camera's texture.
    pub viewport: URect,
    pub scale_factor: f32,
    /// False if the effect that reads depth came too late in the frame to ask for it.
    pub has_depth: bool,
    effects: Vec<Box<dyn PostEffect>>,
}

impl Stack {
    pub fn get<E: PostEffect>(&self) -> Option<&E> {
        (self.effects.iter()).find_map(|effect| effect.as_any().downcast_ref())
    }

    /// Plans every effect. `mask` marks the pixels that are to stay as they are.
    pub fn plan(&self, plan: &mut Plan, mask: Option<&TextureView>, support: &mut Support) {
        let mut picture = plan.copy_in();
        // An exempt object must stay in its place in the world, so it bends with the rest.
        let (lens, filters) = (self.effects).split_at(self.get::<Fisheye>().is_some().into());
        for effect in lens {
            picture = effect.plan(plan, picture);
        }
        let exemption = mask.map(|mask| Exemption::new(plan, picture, mask));
        if let Some(exemption) = &exemption {
            picture = exemption.take_out(plan);
        }
        plan.scene = picture;
        for effect in filters {
            let (passes, spares, shift) = (plan.passes.len(), plan.spares.len(), plan.camera_shift);
            let filtered = effect.plan(plan, picture);
            if support.can_draw(effect.reflect_short_type_path(), &plan.passes[passes..]) {
                picture = filtered;
            } else {
                plan.passes.truncate(passes);
                plan.spares.truncate(spares);
                plan.camera_shift = shift;
            }
        }
        if let Some(exemption) = &exemption {
            picture = exemption.put_back(plan, picture);
        }
        plan.copy_out(picture);
    }
}

/// The built-in effects take turn 0, and each custom one the next.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct ExtractEffects(pub usize);

/// Clamps an effect's settings, and asks its cameras for what it needs.
pub(super) fn check<E: PostEffect + Component<Mutability = Mutable>>(app: &mut App) {
    app.add_systems(
        PostUpdate,
        (clamp_components::<E>, note_needs::<E>).in_set(StyleSystems::Inherit),
    );
}

fn note_needs<E: PostEffect + Component>(
    cameras: Query<(Entity, &E), With<Camera3d>>,
    mut needs: ResMut<CameraNeeds>,
) {
    for (camera, effect) in &cameras {
        if !effect.as_any().is::<Fisheye>() {
            needs.mask.insert(camera);
        }
        if effect.reads_depth() {
            needs.depth.insert(camera);
        }
    }
}

/// Stacks are made anew each frame, so a removed effect leaves nothing behind.
pub(super) fn forget(mut stacks: ResMut<Stacks>) {
    stacks.0.clear();
}

pub(super) fn extract<E: PostEffect + Component + Clone>(
    cameras: Extract<Query<(Entity, RenderEntity, &Camera, &E), With<Camera3d>>>,
    needs: Extract<Res<CameraNeeds>>,
    clamp: Extract<Res<Clamp>>,
    mut stacks: ResMut<Stacks>,
) {
    for (entity, view, camera, effect) in &cameras {
        if camera.is_active
            && let Some(viewport) = camera.physical_viewport_rect()
            && let Some(scale_factor) = camera.target_scaling_factor()
            && scale_factor.is_normal()
            && !viewport.is_empty()
        {
            let stack = stacks.0.entry(view).or_insert(Stack {
                viewport,
                scale_factor,
                has_depth: needs.depth.contains(&entity),
                effects: Vec::new(),
            });
            // A game may have written to it since it was checked, and NaN could hang a shader.
            let mut effect = effect.clone();
            clamp.apply(&mut effect);
            stack.effects.push(Box::new(effect));
        }
    }
}
