//! The textures that passes draw into. A camera's passes share those that they do not need at the
//! same time, and cameras, which are drawn in turn, share them all.

use bevy::{
    ecs::system::SystemParam,
    platform::collections::{HashMap, HashSet},
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        render_resource::{TextureDescriptor, TextureView, TextureViewId},
        renderer::RenderDevice,
        texture::TextureCache,
    },
};

pub(super) fn plugin(app: &mut App) {
    let clear = |mut pool: ResMut<Pool>| *pool = default();
    (app.sub_app_mut(RenderApp).init_resource::<Pool>())
        .add_systems(Render, clear.in_set(RenderSystems::Cleanup));
}

/// This frame's textures. Bevy's cache keeps them for the next.
#[derive(Resource, Default)]
struct Pool {
    textures: HashMap<TextureDescriptor<'static>, Vec<TextureView>>,
    /// By view.
    taken: HashSet<(Entity, TextureViewId)>,
}

#[derive(SystemParam)]
pub(crate) struct Scratch<'w> {
    pool: ResMut<'w, Pool>,
    cache: ResMut<'w, TextureCache>,
    device: Res<'w, RenderDevice>,
}

impl Scratch<'_> {
    /// It holds whatever was last drawn into it.
    pub fn take(&mut self, view: Entity, descriptor: TextureDescriptor<'static>) -> TextureView {
        let descriptor = TextureDescriptor {
            label: Some("scratch"),
            ..descriptor
        };
        let Pool { textures, taken } = &mut *self.pool;
        let known = textures.entry(descriptor.clone()).or_default();
        if let Some(free) = known.iter().find(|it| taken.insert((view, it.id()))) {
            return free.clone();
        }
        let new = self.cache.get(&self.device, descriptor).default_view;
        taken.insert((view, new.id()));
        known.push(new.clone());
        new
    }

    /// For when no pass that is drawn later will read it.
    pub fn release(&mut self, view: Entity, texture: &TextureView) {
        self.pool.taken.remove(&(view, texture.id()));
    }
}
