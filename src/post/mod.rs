//! Filters of the finished picture. Each is a component on a camera.
//!
//! An effect only describes its passes, in a [`plan::Plan`]. Pipelines, textures and drawing
//! are shared, in [`gpu`] and [`node`].

mod anisotropic_kuwahara;
mod brushwork;
mod custom;
mod exemption;
mod fisheye;
mod flow;
mod gpu;
mod halftone;
mod ink;
mod kuwahara;
mod marks;
mod node;
mod paper;
mod pixelate;
mod plan;
mod pointillism;
mod sobel;
mod stack;
mod support;
mod watercolor;

use bevy::{prelude::*, render::RenderApp, shader::load_shader_library};

use self::{
    api::*,
    plan::{Plan, Texture},
};

pub(crate) mod api {
    pub use super::{
        anisotropic_kuwahara::{AnisotropicKuwahara, PaintResolution},
        brushwork::Brushwork,
        custom::{CustomEffect, CustomEffectPlugin},
        fisheye::Fisheye,
        halftone::{Halftone, HalftoneInks},
        ink::Ink,
        kuwahara::Kuwahara,
        paper::Paper,
        pixelate::{BlockColor, BlockEdges, CameraSnap, Pixelate},
        pointillism::Pointillism,
        sobel::Sobel,
        watercolor::Watercolor,
    };
}

macro_rules! post_effects {
    ($($Effect:ident, $shader:literal;)*) => {
        fn add_effects(app: &mut App) {
            $(load_shader_library!(app, $shader);
            stack::check::<$Effect>(app);)*
            app.sub_app_mut(RenderApp).add_systems(
                ExtractSchedule,
                (stack::forget, $(stack::extract::<$Effect>),*).chain().in_set(stack::ExtractEffects(0)),
            );
        }
    };
}

// The order in which effects apply, whatever the order in which they were added.
post_effects! {
    Fisheye, "fisheye.wgsl";
    Kuwahara, "kuwahara.wgsl";
    AnisotropicKuwahara, "anisotropic_kuwahara.wgsl";
    Brushwork, "brushwork.wgsl";
    Sobel, "sobel.wgsl";
    Watercolor, "watercolor.wgsl";
    Pointillism, "pointillism.wgsl";
    Halftone, "halftone.wgsl";
    Ink, "ink.wgsl";
    Pixelate, "pixelate/blocks.wgsl";
    Paper, "paper.wgsl";
}

pub(crate) fn plugin(app: &mut App) {
    load_shader_library!(app, "exemption.wgsl");
    load_shader_library!(app, "flow.wgsl");
    load_shader_library!(app, "lens.wgsl");
    load_shader_library!(app, "marks.wgsl");
    load_shader_library!(app, "picture.wgsl");
    load_shader_library!(app, "pixelate/edges.wgsl");
    load_shader_library!(app, "pixelate/palette.wgsl");
    load_shader_library!(app, "tensor.wgsl");
    load_shader_library!(app, "tiles.wgsl");
    load_shader_library!(app, "viewport.wgsl");
    app.sub_app_mut(RenderApp)
        .init_resource::<stack::Stacks>()
        .init_resource::<custom::CustomShaders>();
    app.add_plugins((add_effects, gpu::plugin, node::plugin));
}

trait PostEffect: Reflect {
    /// Adds the passes that filter `picture`, and returns the result.
    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture;

    /// Whether the plan will read [`Texture::Depth`].
    fn reads_depth(&self) -> bool {
        false
    }
}
