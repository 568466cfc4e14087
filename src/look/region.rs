//! Places that have a look of their own.

use core::time::Duration;

use bevy::{camera::visibility::RenderLayers, math::FloatOrd, prelude::*};
use smart_default::SmartDefault;

use super::{
    apply::{BorrowLooks, HoldsLook, Regional, Stylize, apply},
    fade::{Fading, LookFade},
};
use crate::{
    render::{overlays::Overlays, sets::once_used},
    settings::clamp_components,
    style::StyleSystems,
};

/// A box in the world with a look of its own, as for a cave or a dream. A 3D camera fades to that
/// look as it enters, and back to its own as it leaves.
///
/// The look is this entity's [`Stylize`] or [`LookFile`](crate::LookFile). The box is a unit cube,
/// which its `Transform` moves, turns and scales. Where boxes overlap, the smallest counts, and
/// `RenderLayers` choose the cameras.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_stylize::prelude::*;
/// fn spawn_dream(mut commands: Commands) {
///     let place = Transform::from_xyz(0.0, 2.0, -30.0).with_scale(vec3(20.0, 8.0, 20.0));
///     commands.spawn((LookRegion::default(), Stylize(Look::watercolor()), place));
/// }
/// ```
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[require(Transform, HoldsLook)]
pub struct LookRegion {
    /// How long the fades take. Default one second.
    #[default(Duration::from_secs(1))]
    pub fade: Duration,
}

pub(super) fn plugin(app: &mut App) {
    let enter = (enter_regions.after(clamp_components::<Stylize>)).before(BorrowLooks);
    let enter = enter.run_if(once_used::<With<LookRegion>>);
    app.add_systems(PostUpdate, enter.in_set(StyleSystems::ApplyLooks));
}

fn enter_regions(
    cameras: Query<
        (
            (Entity, Ref<Camera>, Option<&RenderLayers>),
            (Option<&Regional>, Has<Fading>),
        ),
        With<Camera3d>,
    >,
    regions: Query<(Entity, &LookRegion, &Stylize, Option<&RenderLayers>)>,
    // Looks are applied before transforms are propagated.
    (places, overlays): (TransformHelper, Overlays),
    mut commands: Commands,
) {
    let place_of = |entity| Some(places.compute_global_transform(entity).ok()?.affine());
    for ((entity, camera, sees), (current, is_fading)) in &cameras {
        // An overlay takes the look of the camera below.
        let is_overlay = (overlays.wholly_below(entity).iter()).any(|&it| cameras.contains(it));
        let Some(eye) = place_of(entity).filter(|_| !is_overlay) else {
            continue;
        };
        let around = regions.iter().filter_map(|(id, region, look, layers)| {
            let place = place_of(id)?;
            let within = place.inverse().transform_point3a(eye.translation).abs();
            let is_seen = (sees.unwrap_or_default()).intersects(layers.unwrap_or_default());
            let volume = FloatOrd(place.matrix3.determinant().abs());
            (is_seen && within.cmple(Vec3A::splat(0.5)).all()).then_some((volume, id, region, look))
        });
        let mut entity = commands.entity(entity);
        let new = match (around.min_by_key(|it| (it.0, it.1)), current) {
            (Some((_, id, region, look)), _) => Regional {
                region: Some((id, look.0.clone())),
                fade: region.fade,
            },
            (None, Some(left)) if left.region.is_some() => Regional {
                region: None,
                fade: left.fade,
            },
            (None, Some(_)) if !is_fading => {
                entity.try_remove::<Regional>().queue_silenced(apply);
                continue;
            }
            (None, _) => continue,
        };
        let id = |it: &Regional| it.region.as_ref().map(|it| it.0);
        if current.and_then(id) != id(&new) && !camera.is_added() {
            entity.try_insert(LookFade(new.fade));
        }
        if current != Some(&new) {
            entity.try_insert(new);
        }
    }
}
