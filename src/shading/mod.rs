//! The lighting models, and the restyling of meshes with them.

mod bakery;
mod blinn_phong;
mod drawing;
mod gooch;
mod gouraud;
mod models;
mod phong;
mod reflectance;
mod restyle;
mod silhouette;
mod slim;
mod substitute;
mod texels;
mod texture_filter;
mod toon;
mod vertex_lights;

use bevy::{prelude::*, shader::load_shader_library};

pub(crate) use models::init_material_assets;

pub(crate) mod api {
    pub use super::{
        blinn_phong::{BlinnPhong, BlinnPhongMaterial},
        drawing::api::*,
        gooch::{Gooch, GoochMaterial},
        gouraud::{Gouraud, GouraudMaterial},
        models::Shading,
        phong::{Phong, PhongMaterial},
        silhouette::{Silhouette, SilhouetteMaterial},
        texture_filter::{PaintedTexture, PixelatedTexture, TextureFilter},
        toon::{BandRounding, HighlightShape, Toon, ToonHighlight, ToonMaterial, ToonRim},
    };
}

pub(crate) fn plugin(app: &mut App) {
    load_shader_library!(app, "indirect.wgsl");
    load_shader_library!(app, "light.wgsl");
    load_shader_library!(app, "lights.wgsl");
    load_shader_library!(app, "reflectance.wgsl");
    load_shader_library!(app, "shadow_maps.wgsl");
    load_shader_library!(app, "surface.wgsl");
    load_shader_library!(app, "vertex.wgsl");
    app.add_plugins((
        bakery::plugin,
        drawing::plugin,
        models::plugin,
        restyle::plugin,
        substitute::plugin,
        vertex_lights::plugin,
    ));
}
