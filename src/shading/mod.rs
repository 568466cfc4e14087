//! The lighting models, and the restyling of meshes with them.

mod lighting;
mod models;
mod restyle;
mod shared;
mod textures;

use bevy::prelude::*;

use self::api::{Shading, TextureFilter};
use crate::{
    render::has_renderer,
    settings::registry::{Scope, register_component},
};

pub(crate) mod api {
    pub use super::{
        models::api::*,
        restyle::ShadingPlugin,
        shared::medium::{MarkMapping, Medium},
        textures::filters::{PaintedTexture, PixelatedTexture, TextureFilter},
    };
}

pub(crate) fn plugin(app: &mut App) {
    register_component::<Shading>(Scope::Meshes);
    register_component::<TextureFilter>(Scope::Meshes);
    if has_renderer(app) {
        app.add_plugins((
            lighting::plugin,
            shared::plugin,
            textures::plugin,
            restyle::plugin::<Shading>,
        ));
    }
    app.add_plugins(models::plugin);
}
