//! Plans and draws a camera's effects.
//!
//! An effect only describes its passes, in a [`Plan`]. [`extract`] lists each camera's effects,
//! [`compose`] joins their plans, [`merge`] makes fewer passes of them, [`prepare`] finds pipelines
//! and textures, and [`node`] draws. Under a 2D camera, [`sprites`] finds what they must spare.

mod camera;
mod compose;
mod custom;
mod effect;
mod extract;
mod fade;
mod marks;
mod merge;
mod merged_shaders;
mod node;
mod pipelines;
mod plan;
mod plugin;
mod prepare;
mod sprites;
mod support;

use bevy::{prelude::*, shader::load_shader_library};

pub(crate) use self::fade::{Dissolve, Strengths, Wipe};
pub(super) use self::{camera::CameraUniform, marks::Marks, plan::PICTURE_FORMAT};
pub use self::{
    custom::CustomEffect,
    effect::PostEffect,
    plan::{PassBuilder, Plan, Reads, Texture},
    plugin::PostEffectPlugin,
};
use crate::render::dormant::{Passes, dormant, wake_on};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "camera.wgsl");
    load_shader_library!(app, "fade.wgsl");
    load_shader_library!(app, "linear.wgsl");
    load_shader_library!(app, "load.wgsl");
    load_shader_library!(app, "output.wgsl");
    load_shader_library!(app, "unfiltered.wgsl");
    load_shader_library!(app, "viewport.wgsl");
    app.add_plugins(merged_shaders::plugin);
    dormant::<Passes>(app, |app| {
        app.add_plugins((extract::plugin, prepare::plugin, node::plugin));
        wake_on::<Camera2d, Camera2d>(app);
        dormant::<Camera2d>(app, sprites::plugin);
    });
    extract::add_effect::<Dissolve>(app);
    extract::add_effect::<Wipe>(app);
}
