//! Looks as assets, which reload as their files are edited.

use bevy::{
    asset::{AssetLoader, AsyncReadExt, LoadContext, io::Reader},
    platform::collections::HashSet,
    prelude::*,
    reflect::TypeRegistryArc,
};

use super::{
    error::{LookFileError, io_error},
    format::MAX_BYTES,
    read::read,
};
use crate::{
    look::{apply::Stylize, definition::Look},
    settings::clamp_components,
    style::StyleSystems,
};

/// Applies a `*.look.ron` asset, by keeping the entity's [`Stylize`] equal to it.
///
/// With Bevy's `file_watcher` feature, saving the file changes the look in the running game. If
/// the file has a mistake, that is logged and the last good look stays. Removing this component
/// removes `Stylize` too.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_stylize::prelude::*;
/// fn spawn_camera(mut commands: Commands, assets: Res<AssetServer>) {
///     commands.spawn((Camera3d::default(), LookFile(assets.load("looks/dusk.look.ron"))));
/// }
/// ```
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct LookFile(pub Handle<Look>);

/// Registers the `Look` asset and its loader, which an app without a renderer needs too.
pub(crate) fn add_asset(app: &mut App) {
    let has_images = app.world().contains_resource::<Assets<Image>>();
    if !has_images {
        // Otherwise Bevy would panic when `Look::load` or `Look::set` loads an image.
        app.init_asset::<Image>();
    }
    let types = app.world().resource::<AppTypeRegistry>().0.clone();
    app.init_asset::<Look>()
        .register_asset_loader(LookLoader { types, has_images })
        .add_observer(|removed: On<Remove, LookFile>, mut commands: Commands| {
            commands.entity(removed.entity).try_remove::<Stylize>();
        });
}

#[derive(TypePath)]
struct LookLoader {
    types: TypeRegistryArc,
    /// A headless server may have no image loaders.
    has_images: bool,
}

impl AssetLoader for LookLoader {
    type Asset = Look;
    type Settings = ();
    type Error = LookFileError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        _: &(),
        context: &mut LoadContext<'_>,
    ) -> Result<Look, LookFileError> {
        let path = context.path().path().to_owned();
        let mut bytes = Vec::new();
        (reader.take(MAX_BYTES + 1).read_to_end(&mut bytes).await).map_err(io_error(&path))?;
        read(&bytes, &path, &self.types.read(), &mut |image| {
            if self.has_images {
                context.load(image)
            } else {
                default()
            }
        })
    }

    fn extensions(&self) -> &[&str] {
        &["look.ron"]
    }
}

pub(crate) fn follow_assets(app: &mut App) {
    let follow = follow_files.before(clamp_components::<Stylize>);
    app.add_systems(PostUpdate, follow.in_set(StyleSystems::ApplyLooks));
}

fn follow_files(
    mut events: MessageReader<AssetEvent<Look>>,
    files: Query<(Entity, Ref<LookFile>)>,
    looks: Res<Assets<Look>>,
    mut commands: Commands,
) {
    let edited: HashSet<_> = (events.read())
        .filter_map(|event| match *event {
            AssetEvent::Added { id } | AssetEvent::Modified { id } => Some(id),
            _ => None,
        })
        .collect();
    for (entity, file) in &files {
        if (file.is_changed() || edited.contains(&file.0.id()))
            && let Some(look) = looks.get(&file.0)
        {
            commands.entity(entity).try_insert(Stylize(look.clone()));
        }
    }
}
