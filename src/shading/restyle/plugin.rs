use core::{any::type_name, hash::Hash, marker::PhantomData};

use bevy::{asset::AssetEventSystems, pbr::MaterialExtension, prelude::*, reflect::Reflectable};

use super::{
    rebind::Styled,
    stores::{self, RENDER_METHOD},
};
use crate::{
    geometry::follow_opacity,
    render::has_renderer,
    settings::{Clamp, registry::register_model},
};

/// Makes a `MaterialExtension` of `StandardMaterial` a lighting model, as the built-in ones are.
/// [`Shading::new`](crate::Shading::new) can then hold it, and with that looks, look files and the
/// panel, under its type's name.
///
/// Add it after `DefaultPlugins`. It adds the `MaterialPlugin` too.
pub struct ShadingPlugin<M>(PhantomData<M>);

impl<M> Default for ShadingPlugin<M> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<M: MaterialExtension + Reflectable + Default> Plugin for ShadingPlugin<M>
where
    Styled<M>: Material<Data: Eq + Hash + Clone>,
{
    fn build(&self, app: &mut App) {
        register_model::<M>();
        if has_renderer(app) {
            stores::until_used::<M>(app.init_resource::<Clamp>(), |app| {
                if !app.is_plugin_added::<MaterialPlugin<Styled<M>>>() {
                    app.add_plugins(MaterialPlugin::<Styled<M>>::default());
                }
                app.add_plugins(stores::add_model::<M>)
                    .add_systems(PostUpdate, check_materials::<M>.after(AssetEventSystems));
                follow_opacity::<Styled<M>>(app, |material| &material.base);
            });
        } else if app.world().contains_resource::<AssetServer>() {
            // Code shared between a game and its server may still create materials.
            app.init_asset::<Styled<M>>();
        }
    }

    fn finish(&self, app: &mut App) {
        if has_renderer(app) && !app.world().contains_resource::<Assets<Styled<M>>>() {
            let name = type_name::<M>();
            error_once!("{name} is not drawn: add its plugin after DefaultPlugins");
        }
    }
}

/// Makes new and edited materials fit to draw, those that a game made itself included.
fn check_materials<M: MaterialExtension + Reflect>(
    mut events: MessageReader<AssetEvent<Styled<M>>>,
    mut materials: ResMut<Assets<Styled<M>>>,
    clamp: Res<Clamp>,
) {
    for event in events.read() {
        if let AssetEvent::Added { id } | AssetEvent::Modified { id } = *event
            && let Some(material) = materials.get_mut_untracked(id)
        {
            clamp.apply(&mut material.extension);
            material.base.opaque_render_method = RENDER_METHOD;
        }
    }
}
