//! The lighting models, and the systems that apply them to meshes. Every model's shader builds on the
//! surface and light loop modules in `lighting`.

mod authored;
pub(crate) mod model;
mod models;
pub(crate) mod modifier;
mod own_material;
mod restyle;
mod shared;
pub(crate) mod textures;

use bevy::{prelude::*, shader::load_shader_library};

use self::api::{Shading, TextureFilter};
pub(crate) use self::textures::cache::{DerivedImages, ImageKey};
use crate::{
    render::{camera_needs::CameraNeeds, has_renderer},
    settings::registry::{Scope, register_component},
    style::{Inherited, StyleSystems},
};

pub(crate) mod api {
    pub use super::{
        authored::AuthoredShading,
        model::{LightingModel, ModelInputs, ShadingPlugin, ToonCharacter, ToonHead},
        models::api::*,
        modifier::SurfaceModifierPlugin,
        own_material::StylizeMaterialPlugin,
        shared::{
            material_outline::{MaterialOutline, OutlineUnit},
            medium::{MarkMapping, Medium},
        },
        textures::filters::{LowResTexture, PaintedTexture, PixelatedTexture, TextureFilter},
    };
}

pub(crate) fn plugin(app: &mut App) {
    register_component::<Shading>(app, Scope::Meshes);
    register_component::<TextureFilter>(app, Scope::Meshes);
    // Scenes can only spawn components whose types are registered.
    app.register_type::<api::AuthoredShading>()
        .register_type::<api::ToonCharacter>();
    if has_renderer(app) {
        load_shader_library!(app, "lighting/balance.wgsl");
        load_shader_library!(app, "lighting/gloss.wgsl");
        load_shader_library!(app, "lighting/indirect.wgsl");
        load_shader_library!(app, "lighting/lights.wgsl");
        load_shader_library!(app, "lighting/shadow_maps.wgsl");
        load_shader_library!(app, "lighting/surface.wgsl");
        app.add_plugins((
            shared::plugin,
            textures::cache::plugin,
            model::plugin,
            modifier::plugin,
            restyle::plugin,
            authored::plugin,
        ))
        .add_systems(PostUpdate, note_models.after(StyleSystems::Modify));
    }
    app.add_plugins(models::plugin);
}

fn note_models(
    shadings: Res<Inherited<Shading>>,
    modifiers: Res<modifier::Modifiers>,
    cameras: Query<Entity, With<Camera3d>>,
    mut needs: ResMut<CameraNeeds>,
) {
    use Shading::*;
    needs.has_models = !shadings.is_empty() || !modifiers.is_empty();
    let counts_pixels = |it: &Shading| match it {
        Toon(toon) => toon.marks.is_some(),
        _ => matches!(it, Hatching(_) | Stippling(_) | Custom(_)),
    };
    for camera in cameras {
        needs.of(camera).has_marks =
            needs.has_passes && shadings.all_under(camera).any(|it| counts_pixels(it));
    }
}
