//! Swaps each mesh's `StandardMaterial` for one with its lighting model and texture filter.

mod extension;
mod materials;
mod plugin;
mod slim;
mod stores;
mod substitute;

use bevy::{ecs::component::Mutable, prelude::*};

pub use self::plugin::ShadingPlugin;
pub(super) use self::{
    extension::{ShaderVariant, material_extension},
    materials::{Requeue, build_materials},
};

/// `S` is the component that holds a mesh's model, as an enum's variant.
pub(super) fn plugin<S: Component<Mutability = Mutable> + Reflect + Clone>(app: &mut App) {
    app.add_plugins((materials::plugin::<S>, stores::plugin, substitute::plugin));
}
