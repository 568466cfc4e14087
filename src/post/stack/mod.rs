//! The post-processing stack, which plans and draws a camera's effects.
//!
//! An effect only describes its passes, in a [`Plan`]. [`extract`] copies each camera's effects to the render world,
//! [`compose`] chains their passes, [`merge`] combines passes where it can, and [`lower`] adds the result to the
//! camera's graph. [`resolution`] lowers the scene's resolution if the effects discard detail. For a 2D camera,
//! [`sprites`] draws the mask of `Unfiltered` sprites.

mod camera;
mod compose;
mod custom;
mod effect;
mod extract;
mod fade;
mod lower;
mod marks;
mod merge;
mod merged_shaders;
mod plan;
mod resolution;
mod sprites;
mod support;

use bevy::{prelude::*, shader::load_shader_library};

pub use self::{custom::CustomEffect, extract::PostEffectPlugin};
pub(crate) use self::{
    extract::add_effect,
    fade::{Dissolve, Wipe},
};

pub(crate) mod api {
    pub use super::{
        camera::CameraUniform,
        effect::PostEffect,
        marks::Marks,
        plan::{PICTURE_FORMAT, PassBuilder, Plan, Reads},
    };
}

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "camera.wgsl");
    load_shader_library!(app, "fade.wgsl");
    load_shader_library!(app, "layer.wgsl");
    load_shader_library!(app, "linear.wgsl");
    load_shader_library!(app, "load.wgsl");
    load_shader_library!(app, "output.wgsl");
    load_shader_library!(app, "unfiltered.wgsl");
    load_shader_library!(app, "viewport.wgsl");
    app.add_plugins((
        extract::plugin,
        lower::plugin,
        resolution::plugin,
        sprites::plugin,
    ));
    add_effect::<Dissolve>(app);
    add_effect::<Wipe>(app);
}
