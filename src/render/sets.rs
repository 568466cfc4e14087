//! When the plugin's systems run.

use bevy::prelude::*;

/// The plugin's steps, for a game to order its own systems and passes against.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_stylize::prelude::*;
/// # fn choose_looks() {}
/// App::new().add_systems(PostUpdate, choose_looks.before(NprSystems::ApplyStyles));
/// ```
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NprSystems {
    /// In `PostUpdate`, before transforms are propagated: looks become components, and each mesh gets
    /// its style. What changes before this shows in the same frame.
    ApplyStyles,
    /// In `Last`: reads where meshes, characters and lights are.
    ReadTransforms,
    /// In the render world's `Core3d`, within `Core3dSystems::MainPass` and after the opaque meshes:
    /// draws the sky, and lines, some of them before the transparent meshes and some after.
    DrawLines,
    /// In `Core3d`, right after Bevy's `tonemapping`. It replaces that pass for an HDR camera with styled colours.
    Tonemap,
    /// In `Core3d` and `Core2d`, within `PostProcess` and after every pass there that is not ordered
    /// after it: draws post effects, and then highlights.
    DrawEffects,
}

/// A run condition that becomes true once any entity matches `F`, and then stays true. So the systems that it guards
/// always get to clean up after the last such entity.
pub(crate) fn once_used<F: bevy::ecs::query::QueryFilter>(
    users: Query<(), F>,
    mut is_used: Local<bool>,
) -> bool {
    *is_used = *is_used || !users.is_empty();
    *is_used
}
