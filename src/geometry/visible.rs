//! The meshes that each camera sees.

use core::any::TypeId;
use std::borrow::Cow;

use bevy::{
    camera::visibility::{NoCpuCulling, RenderLayers, VisibleEntities},
    ecs::system::SystemParam,
    prelude::*,
};

type Layers = Option<&'static RenderLayers>;

#[derive(SystemParam)]
pub(crate) struct Visible<'w, 's> {
    cameras:
        Query<'w, 's, (Entity, &'static Camera, &'static VisibleEntities, Layers), With<Camera3d>>,
    /// Bevy leaves these to the GPU, and out of its list.
    unculled: Query<
        'w,
        's,
        (Entity, &'static InheritedVisibility, Layers),
        (With<NoCpuCulling>, With<Mesh3d>),
    >,
}

impl Visible<'_, '_> {
    /// The chosen cameras that are active, each with its meshes in order.
    pub fn under(
        &self,
        is_chosen: impl Fn(Entity) -> bool,
    ) -> impl Iterator<Item = (Entity, Cow<'_, [Entity]>)> {
        let cameras = (self.cameras.iter()).filter(move |it| it.1.is_active && is_chosen(it.0));
        cameras.map(|(camera, _, visible, sees)| {
            let mut meshes = Cow::from(visible.get(TypeId::of::<Mesh3d>()));
            if !self.unculled.is_empty() {
                let shown = (self.unculled.iter()).filter(|(_, shows, layers)| {
                    shows.get()
                        && sees
                            .unwrap_or_default()
                            .intersects(layers.unwrap_or_default())
                });
                meshes.to_mut().extend(shown.map(|(mesh, ..)| mesh));
                meshes.to_mut().sort_unstable();
            }
            (camera, meshes)
        })
    }
}
