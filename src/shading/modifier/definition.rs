use bevy::{
    ecs::component::Mutable, prelude::*, reflect::Reflectable,
    render::render_resource::RenderPipelineDescriptor, shader::ShaderRef,
};

use crate::shading::model::ModelInputs;

/// A component and some shader functions that change meshes under any lighting model, or under Bevy's own
/// shading. [`Fog`](crate::Fog) and [`Water`](crate::Water) are surface modifiers. Register yours with
/// [`SurfaceModifierPlugin`](crate::SurfaceModifierPlugin).
///
/// A modifier is inherited like [`Shading`](crate::Shading), and works with the same material types.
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
    /// The modifier applies to meshes that have or inherit this component, often `Self`. With another type, a
    /// look's settings reach only the marked meshes, which use the default settings under any other look.
    type Marker: Component<Mutability = Mutable> + Reflect + Clone;

    /// The hook functions that the shader defines.
    const HOOKS: &[Hook];

    /// Whether the modifier belongs to a camera, as weather does. It then reaches
    /// [`Unstyled`](crate::Unstyled) meshes too, and fades in and out with a look.
    const IS_SCENE_WIDE: bool = false;

    /// The shader. It can import `bevy_stylize::model` and `bevy_stylize::modifier`, but not `surface` or `lights`.
    fn shader() -> ShaderRef;

    /// The parameters, shader defs, maps and `reads_depth` flag for the shader. `strength` is below 1 during a fade.
    fn inputs(&self, marker: &Self::Marker, strength: f32) -> ModelInputs;

    /// Specializes the main pass pipeline, after the lighting model's `specialize`.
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
    /// `modify_color(color: vec4<f32>, pbr: PbrInput, …)`, after lighting. The fragment may have been
    /// discarded by then, so take no derivatives.
    Color,
}

impl Hook {
    /// For each hook: its name after `modify_`, the WGSL type that it modifies, and its other arguments.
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
