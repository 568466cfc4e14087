//! A game's own post effects.

use core::{any::type_name, marker::PhantomData};

use bevy::{
    ecs::component::Mutable,
    platform::collections::HashMap,
    prelude::*,
    render::{
        RenderApp,
        render_resource::{ShaderType, encase::internal::WriteInto},
    },
    shader::ShaderRef,
};

use super::{
    PostEffect,
    plan::{Plan, Texture},
    stack::{self, ExtractEffects},
};

/// A post effect of your own: a component on a camera, and a fragment shader that runs on each
/// pixel. Register it with [`CustomEffectPlugin`].
///
/// It runs after the built-in effects, and like them keeps to its viewport and spares
/// [`Unfiltered`](crate::Unfiltered) meshes. A named `f32` or `u32` field is clamped, if it has an
/// inclusive range of its own type.
///
/// ```
/// # use bevy::{prelude::*, shader::ShaderRef};
/// # use bevy_stylize::prelude::*;
/// #[derive(Component, Reflect, Clone)]
/// struct Fade {
///     #[reflect(@0.0..=1.0_f32)]
///     amount: f32,
/// }
///
/// impl CustomEffect for Fade {
///     type Uniform = Vec4;
///
///     fn fragment_shader() -> ShaderRef {
///         "shaders/fade.wgsl".into()
///     }
///
///     fn uniform(&self, _scale_factor: f32) -> Vec4 {
///         Vec4::splat(1.0 - self.amount)
///     }
/// }
///
/// App::new().add_plugins(CustomEffectPlugin::<Fade>::default());
/// ```
///
/// The shader reads and returns sRGB-encoded colour, multiplied by alpha:
///
/// ```wgsl
/// #import bevy_stylize::picture::pixel
///
/// @group(0) @binding(0) var<uniform> remainder: vec4<f32>;
/// @group(0) @binding(1) var picture: texture_2d<f32>;
///
/// @fragment
/// fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
///     return pixel(picture, vec2<i32>(position.xy)) * remainder;
/// }
/// ```
pub trait CustomEffect: Component<Mutability = Mutable> + Reflect + Clone {
    /// What the shader finds at binding 0. For WebGL2, make its size a multiple of 16 bytes.
    type Uniform: ShaderType + WriteInto;

    /// The shader, whose entry point is `fragment`. Until it has loaded and compiled, a camera
    /// with this effect shows none of its effects.
    fn fragment_shader() -> ShaderRef;

    /// This frame's uniform. `scale_factor` is the camera's physical pixels per logical pixel.
    fn uniform(&self, scale_factor: f32) -> Self::Uniform;
}

/// Draws the [`CustomEffect`] `E` on the cameras that have it. Several apply in the order of their
/// plugins. It needs [`NprPlugin`](crate::NprPlugin), before or after it.
pub struct CustomEffectPlugin<E>(PhantomData<E>);

impl<E> Default for CustomEffectPlugin<E> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<E: CustomEffect> Plugin for CustomEffectPlugin<E> {
    fn build(&self, _: &mut App) {}

    // Only now is it certain whether there is an `NprPlugin`.
    fn finish(&self, app: &mut App) {
        let name = type_name::<E>();
        let Some(render_app) = app.get_sub_app_mut(RenderApp) else {
            return;
        };
        let world = render_app.world_mut();
        let shader = match E::fragment_shader() {
            ShaderRef::Handle(handle) => handle,
            ShaderRef::Path(path) => world.load_asset(path),
            ShaderRef::Default => return error!("{name} is not drawn: it names no shader"),
        };
        let Some(mut shaders) = world.get_resource_mut::<CustomShaders>() else {
            return error!("{name} is not drawn: add NprPlugin, after DefaultPlugins");
        };
        shaders.0.insert(name, shader);
        let turn = shaders.0.len();
        render_app
            .configure_sets(
                ExtractSchedule,
                ExtractEffects(turn).after(ExtractEffects(turn - 1)),
            )
            .add_systems(
                ExtractSchedule,
                stack::extract::<E>.in_set(ExtractEffects(turn)),
            );
        stack::check::<E>(app);
    }
}

/// By the type name of their effect.
#[derive(Resource, Default)]
pub(super) struct CustomShaders(HashMap<&'static str, Handle<Shader>>);

impl CustomShaders {
    pub fn shader(&self, name: &str) -> Option<Handle<Shader>> {
        self.0.get(name).cloned()
    }
}

impl<E: CustomEffect> PostEffect for E {
    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let uniform = self.uniform(plan.stack.scale_factor);
        (plan
            .pass(type_name::<E>(), "fragment", &uniform)
            .read(picture))
        .write_picture()
    }
}
