use bevy::{
    ecs::component::Mutable, prelude::*, reflect::Reflectable,
    render::render_resource::RenderPipelineDescriptor, shader::ShaderRef,
};

use crate::shading::model::ModelInputs;

/// A change to meshes that works under any lighting model, and under none: a component, and some
/// shader functions. [`Fog`](crate::Fog) and [`Water`](crate::Water) are these. Register yours with
/// [`SurfaceModifierPlugin`](crate::SurfaceModifierPlugin).
///
/// It is inherited as [`Shading`](crate::Shading) is, and reaches the same materials.
///
/// ```
/// # use bevy::prelude::*;
/// use bevy_stylize::{model::*, prelude::*};
///
/// #[derive(Component, Reflect, Clone, Default)]
/// struct Snow {
///     cover: f32,
/// }
///
/// impl SurfaceModifier for Snow {
///     type Marker = Self;
///     const HOOKS: &[Hook] = &[Hook::Material];
///
///     fn shader() -> ShaderRef {
///         "shaders/snow.wgsl".into()
///     }
///
///     fn inputs(&self, _: &Self, _: f32) -> ModelInputs {
///         ModelInputs::new([Vec4::splat(self.cover)])
///     }
/// }
///
/// App::new().add_plugins(SurfaceModifierPlugin::<Snow>::default());
/// ```
///
/// ```wgsl
/// #import bevy_pbr::pbr_types::PbrInput
/// #import bevy_stylize::model::parameter
///
/// fn modify_material(given: PbrInput, instance: u32, first: u32) -> PbrInput {
///     var pbr = given;
///     if pbr.N.y > 1.0 - parameter(instance, first).x {
///         pbr.material.base_color = vec4(1.0);
///     }
///     return pbr;
/// }
/// ```
pub trait SurfaceModifier:
    Component<Mutability = Mutable> + Reflectable + FromReflect + Clone + Default
{
    /// It applies to the meshes that have or inherit this, which is often `Self`. With another type, a
    /// look's settings reach only the marked meshes, and those have the defaults under any other look.
    type Marker: Component<Mutability = Mutable> + Reflect + Clone;

    /// The functions that its shader has.
    const HOOKS: &[Hook];

    /// Whether it belongs to a camera, as weather does. It then reaches [`Unstyled`](crate::Unstyled)
    /// meshes too, and fades in and out with a look.
    const IS_SCENE_WIDE: bool = false;

    /// It can import `bevy_stylize::model` and `bevy_stylize::modifier`, but not `surface` or `lights`.
    fn shader() -> ShaderRef;

    /// Its parameters, defs and maps, and whether it `reads_depth`. `strength` is below 1 while it fades.
    fn inputs(&self, marker: &Self::Marker, strength: f32) -> ModelInputs;

    /// Changes the pipeline of the main pass, after the lighting model has.
    fn specialize(_descriptor: &mut RenderPipelineDescriptor) {}
}

/// A function in the shader of a [`SurfaceModifier`]. Each returns its first argument, changed. Its last
/// two are `instance: u32` and `first: u32`, and `parameter(instance, first)` is the modifier's first parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hook {
    /// `modify_vertex(clip_position: vec4<f32>, world_normal: vec3<f32>, …)`. The mesh is then left out
    /// of prepasses. A game's own vertex shader does not call it.
    Vertex,
    /// `modify_fragment(in: VertexOutput, …)`, before the material is read. A game's own fragment
    /// shader does not call it.
    Fragment,
    /// `modify_material(pbr: PbrInput, …)`, before it is lit.
    Material,
    /// `modify_sunlight(share: f32, position: vec3<f32>, to_sun: vec3<f32>, …)`: 0 is in shadow.
    Sunlight,
    /// `modify_color(color: vec4<f32>, pbr: PbrInput, …)`, when it has been lit. It may have been discarded by
    /// then, so take no derivatives.
    Color,
}

impl Hook {
    /// Each with its function's name, the type that it changes, and its further arguments.
    pub(super) const ALL: [(Self, &str, &str, &[(&str, &str)]); 5] = [
        (Self::Vertex, "vertex", "vec4<f32>", &[("N", "vec3<f32>")]),
        (Self::Fragment, "fragment", "VertexOutput", &[]),
        (Self::Material, "material", "PbrInput", &[]),
        (
            Self::Sunlight,
            "sunlight",
            "f32",
            &[("P", "vec3<f32>"), ("L", "vec3<f32>")],
        ),
        (Self::Color, "color", "vec4<f32>", &[("pbr", "PbrInput")]),
    ];
}
