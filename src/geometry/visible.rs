//! The meshes that each camera sees.

use core::any::TypeId;
use std::borrow::Cow;

use bevy::{
    camera::visibility::{NoCpuCulling, RenderLayers, VisibleEntities},
    ecs::system::{SystemParam, lifetimeless::Read},
    prelude::*,
};

type Layers = Option<Read<RenderLayers>>;
type Unculled = (With<NoCpuCulling>, With<Mesh3d>);

#[derive(SystemParam)]
pub(crate) struct Visible<'w, 's> {
    cameras: Query<'w, 's, (Entity, Read<Camera>, Read<VisibleEntities>, Layers), With<Camera3d>>,
    /// Bevy culls these meshes on the GPU, and leaves them out of `VisibleEntities`.
    unculled: Query<'w, 's, (Entity, Read<InheritedVisibility>, Layers), Unculled>,
}

impl Visible<'_, '_> {
    /// The active cameras that `is_chosen` accepts, each with its visible meshes, sorted by entity.
    pub fn under(
        &self,
        is_chosen: impl Fn(Entity) -> bool,
    ) -> impl Iterator<Item = (Entity, Cow<'_, [Entity]>)> {
        let cameras = (self.cameras.iter()).filter(move |it| it.1.is_active && is_chosen(it.0));
        cameras.map(|(camera, _, visible, sees)| {
            let mut meshes = Cow::from(visible.get(TypeId::of::<Mesh3d>()));
            if !self.unculled.is_empty() {
                let is_seen =
                    |it: Option<_>| sees.unwrap_or_default().intersects(it.unwrap_or_default());
                let shown = (self.unculled.iter()).filter(|it| it.1.get() && is_seen(it.2));
                meshes.to_mut().extend(shown.map(|(mesh, ..)| mesh));
                meshes.to_mut().sort_unstable();
            }
            (camera, meshes)
        })
    }
}
