//! Filters of the finished picture. Each is a component on a camera.
//!
//! An effect only describes its passes, in a [`plan::Plan`]. Pipelines, textures and drawing
//! are shared, in [`gpu`] and [`node`].

mod gpu;
mod kuwahara;
mod node;
mod pixelate;
mod plan;
mod sobel;

use bevy::{
    ecs::component::Mutable,
    prelude::*,
    render::{Extract, RenderApp, sync_world::RenderEntity},
    shader::load_shader_library,
};

use self::{
    api::*,
    plan::{Plan, Plans, Texture},
};
use crate::{inherit::StyleSystems, params::clamp_components};

pub(crate) mod api {
    pub use super::{
        kuwahara::Kuwahara,
        pixelate::{BlockColor, Pixelate},
        sobel::Sobel,
    };
}

macro_rules! post_effects {
    ($($Effect:ident, $shader:literal;)*) => {
        fn add_effects(app: &mut App) {
            $(load_shader_library!(app, $shader);
            app.add_systems(PostUpdate, clamp_components::<$Effect>.in_set(StyleSystems::Inherit));)*
            app.sub_app_mut(RenderApp).add_systems(
                ExtractSchedule,
                (forget_plans, $(plan_effect::<$Effect>),*).chain(),
            );
        }
    };
}

// The order in which effects apply, whatever the order in which they were added.
post_effects! {
    Kuwahara, "kuwahara.wgsl";
    Sobel, "sobel.wgsl";
    Pixelate, "pixelate.wgsl";
}

pub(crate) fn plugin(app: &mut App) {
    load_shader_library!(app, "picture.wgsl");
    load_shader_library!(app, "viewport.wgsl");
    app.sub_app_mut(RenderApp).init_resource::<Plans>();
    app.add_plugins((add_effects, gpu::plugin, node::plugin));
}

trait PostEffect: Component<Mutability = Mutable> + Reflect {
    /// Adds the passes that filter `picture`, and returns the result.
    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture;
}

/// Plans are made anew each frame, so a removed effect leaves nothing behind.
fn forget_plans(mut plans: ResMut<Plans>) {
    plans.clear();
}

fn plan_effect<E: PostEffect>(
    cameras: Extract<Query<(RenderEntity, &Camera, &E), With<Camera3d>>>,
    mut plans: ResMut<Plans>,
) {
    for (view, camera, effect) in &cameras {
        if let Some(plan) = plans.of(view, camera) {
            let picture = plan.picture;
            plan.picture = effect.plan(plan, picture);
        }
    }
}
