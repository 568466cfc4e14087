use bevy::{ecs::component::Mutable, prelude::*, shader::ShaderRef};

use super::plan::{Plan, Reads};
use crate::render::{
    anchor::MarkAnchor, camera_needs::Layer, graph::Texture, resolution::Resolution,
};

/// A post-processing effect: a component on a camera, and a shader. The built-in effects implement this trait too.
/// Register yours with [`PostEffectPlugin`](crate::PostEffectPlugin).
///
/// An effect stays inside its camera's viewport and skips [`Unfiltered`](crate::Unfiltered) meshes. A numeric field is
/// clamped, and gets a slider, if it has a reflected inclusive range of its own type.
///
/// ```
/// # use bevy::{prelude::*, shader::ShaderRef};
/// use bevy_stylize::{effect::*, prelude::*};
///
/// #[derive(Component, Reflect, Clone, Default)]
/// struct Fade {
///     #[reflect(@0.0..=1.0_f32)]
///     amount: f32,
/// }
///
/// impl PostEffect for Fade {
///     // On the paper, and not over it.
///     const ORDER: i32 = Paper::ORDER - 1;
///
///     fn shader() -> ShaderRef {
///         "shaders/fade.wgsl".into()
///     }
///
///     fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
///         let remainder = Vec4::splat(1.0 - self.amount);
///         plan.pass("fade", &remainder).read(picture).write_picture()
///     }
/// }
///
/// App::new().add_plugins(PostEffectPlugin::<Fade>::default());
/// ```
///
/// A *picture* is a texture of sRGB-encoded colour with premultiplied alpha:
///
/// ```wgsl
/// #import bevy_stylize::picture::pixel
///
/// @group(0) @binding(0) var<uniform> remainder: vec4<f32>;
/// @group(0) @binding(1) var picture: texture_2d<f32>;
///
/// @fragment
/// fn fade(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
///     return pixel(picture, vec2<i32>(position.xy)) * remainder;
/// }
/// ```
pub trait PostEffect: Component<Mutability = Mutable> + Reflect + Clone {
    /// Effects run in ascending order, and ties in the order of their plugins. The default is after every built-in
    /// effect. Built-in orders are at least 50 apart, so define yours relative to one of them.
    const ORDER: i32 = 100_000;

    /// Whether the effect is a distortion, which moves pixels and keeps their colours, as a lens does. Distortions run
    /// before all other effects. `Unfiltered` meshes, depth and normals move with the picture: to find out how, the
    /// effect's passes run a second time, on a texture of UV coordinates.
    const BENDS: bool = false;

    /// Whether the effect's entry points take `@builtin(position)` and nothing else. Later per-pixel colour effects can
    /// then be merged into its last pass. The merged shader imports the effect's file: see
    /// [`PassBuilder::recolor`](crate::effect::PassBuilder::recolor).
    const TAKES_POSITION_ONLY: bool = false;

    /// The shader for the effect's passes. Until it has loaded and compiled, a camera with this
    /// effect shows none of its effects.
    fn shader() -> ShaderRef;

    /// Whether the effect reads depth or normals as well as colour.
    fn reads(&self) -> Reads {
        match self.anchor() {
            MarkAnchor::Screen => Reads::Picture,
            MarkAnchor::Surface => Reads::Depth,
        }
    }

    /// The extra render targets, such as object ids, that the meshes in view must be drawn into for this effect.
    fn layers(&self, _camera: &Camera) -> Vec<Layer> {
        Vec::from_iter((self.anchor() == MarkAnchor::Surface).then_some(Layer::Anchors))
    }

    /// The resolution at which the effect needs the scene, given the camera and its transform.
    fn resolution(&self, _camera: &Camera, _place: &GlobalTransform) -> Resolution {
        Resolution::Full
    }

    /// Whether the effect's marks are fixed to the screen or to surfaces.
    /// [`Surfaces::of`](crate::effect::Surfaces::of) needs `Surface`.
    fn anchor(&self) -> MarkAnchor {
        MarkAnchor::Screen
    }

    /// Adds the passes that filter `picture`, and returns the result. It runs in every frame.
    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture;
}
