use bevy::{ecs::component::Mutable, prelude::*, shader::ShaderRef};

use super::plan::{Plan, Reads};
use crate::render::{
    anchor::MarkAnchor, camera_needs::Layer, graph::Texture, resolution::Resolution,
};

/// A filter of the finished picture: a component on a camera, and a shader. The built-in effects
/// are these too. Register yours with [`PostEffectPlugin`](crate::PostEffectPlugin).
///
/// Like them, it keeps to its viewport and spares [`Unfiltered`](crate::Unfiltered) meshes. A
/// number is clamped, and gets a slider, if it has an inclusive range of its own type.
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
/// A picture holds sRGB-encoded colour, multiplied by alpha:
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
    /// Lower comes first, and equal ones go by their plugins. The default is after every built-in
    /// effect. Those are at least 50 apart, so state yours from one of theirs.
    const ORDER: i32 = 100_000;

    /// Whether it moves pixels and keeps their colours, as a lens does. Then it comes before all
    /// that do not, and `Unfiltered` meshes, depth and normals move with the picture: for that,
    /// its passes run once more, on a picture of coordinates.
    const BENDS: bool = false;

    /// Whether its entry points take `@builtin(position)` and nothing else. Later effects that only
    /// recolour can then run at the end of its last pass. Its file is imported for that: see
    /// [`PassBuilder::recolor`](crate::effect::PassBuilder::recolor).
    const TAKES_POSITION_ONLY: bool = false;

    /// The shader of its passes. Until that has loaded and compiled, a camera with this effect
    /// shows none of its effects.
    fn shader() -> ShaderRef;

    /// What it needs of the camera.
    fn reads(&self) -> Reads {
        match self.anchor() {
            MarkAnchor::Screen => Reads::Picture,
            MarkAnchor::Surface => Reads::Depth,
        }
    }

    /// What the meshes in view must be drawn into for it.
    fn layers(&self, _camera: &Camera) -> Vec<Layer> {
        Vec::from_iter((self.anchor() == MarkAnchor::Surface).then_some(Layer::Anchors))
    }

    /// How finely the scene must be drawn for it, by a camera at this place.
    fn resolution(&self, _camera: &Camera, _place: &GlobalTransform) -> Resolution {
        Resolution::Full
    }

    /// Where its marks stay. With `Surface`, [`Surfaces::of`](crate::effect::Surfaces::of) knows the meshes.
    fn anchor(&self) -> MarkAnchor {
        MarkAnchor::Screen
    }

    /// Adds the passes that filter `picture`, and returns the result. It runs in every frame.
    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture;
}
