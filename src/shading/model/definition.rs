use bevy::{
    prelude::*, reflect::Reflectable, render::render_resource::RenderPipelineDescriptor,
    shader::ShaderRef,
};

use crate::shading::textures::cache::ImageRecipe;

/// A lighting model: a settings struct and a shader. The built-in models implement this trait too.
/// Register yours with [`ShadingPlugin`](crate::ShadingPlugin).
///
/// The plugin adds the model's inputs to each mesh's material bind group, bindless if the material is.
///
/// ```
/// # use bevy::{prelude::*, shader::ShaderRef};
/// # use bevy_stylize::prelude::*;
/// #[derive(Reflect, Clone, Default)]
/// struct Tinted {
///     tint: LinearRgba,
/// }
///
/// impl LightingModel for Tinted {
///     fn shader() -> ShaderRef {
///         "shaders/tinted.wgsl".into()
///     }
///
///     fn inputs(&self, _: f32) -> ModelInputs {
///         ModelInputs::new([self.tint.to_vec4()])
///     }
/// }
/// ```
pub trait LightingModel: Reflectable + Clone + Default {
    /// Whether the shader has a `vertex` entry point, which replaces Bevy's vertex shader.
    const HAS_VERTEX_STAGE: bool = false;

    /// The shader. It needs a `fragment` entry point, and a function `shade(in, surface)` that returns the lit colour.
    fn shader() -> ShaderRef;

    /// The data for the shader. `scale_factor` is the camera's physical pixels per logical pixel.
    fn inputs(&self, scale_factor: f32) -> ModelInputs;

    /// Specializes the main pass pipeline. The descriptor already has the model's shader defs.
    fn specialize(_descriptor: &mut RenderPipelineDescriptor) {}
}

/// The parameters, shader defs and textures that a [`LightingModel`] passes to its shader.
#[derive(Clone, Default)]
pub struct ModelInputs {
    /// The shader reads each with `parameter(instance_index, index)`.
    pub parameters: Vec<Vec4>,
    /// Shader defs. Each combination compiles a separate pipeline.
    pub defs: Vec<&'static str>,
    /// Textures, each with a shader def that is set to its index once it has loaded. If two share a name, the
    /// first loaded one in the list is used. If the device cannot bind them all, the last ones are dropped.
    pub maps: Vec<(&'static str, Map)>,
    /// Whether the shader calls `pose_of`, for the mesh's [`ToonCharacter`](crate::ToonCharacter).
    pub reads_pose: bool,
    /// As [`LightingModel::HAS_VERTEX_STAGE`], for a model that has one only with some settings.
    pub has_vertex_stage: bool,
    /// Whether to draw the back faces as an inverted hull, using `vertex` and `fragment` with the def `OUTLINE`.
    pub has_outline: bool,
    /// Among blended meshes, a higher one is drawn later, however far away it is.
    pub sort_order: i32,
    /// Whether the shader's alpha differs from what Bevy's prepass sees. A non-opaque mesh then skips the prepass.
    pub moves_alpha: bool,
    /// For a [`SurfaceModifier`](crate::model::SurfaceModifier): whether its shader calls `scene_position`.
    /// The mesh is then blended over the other opaque meshes, before the lines, and casts no shadow.
    pub reads_depth: bool,
}

/// A texture of a [`LightingModel`].
#[derive(Clone)]
pub enum Map {
    /// A single-layer 2D image in a filterable format.
    Image(Handle<Image>),
    /// A texture of the mesh's `StandardMaterial`, if that field is set.
    Material(fn(&StandardMaterial) -> &Option<Handle<Image>>),
    /// An image generated on the CPU. Models with the same recipe share one image.
    Made(ImageRecipe),
}

impl ModelInputs {
    /// Creates inputs with only parameters.
    pub fn new(parameters: impl IntoIterator<Item = Vec4>) -> Self {
        Self {
            parameters: parameters.into_iter().collect(),
            ..default()
        }
    }

    /// Adds a shader def, if `is_set`.
    #[must_use]
    pub fn with_def(mut self, name: &'static str, is_set: bool) -> Self {
        self.defs.extend(is_set.then_some(name));
        self
    }

    /// Adds a map, if there is one.
    #[must_use]
    pub fn with_map(mut self, name: &'static str, map: Option<impl Into<Map>>) -> Self {
        self.maps.extend(map.map(|map| (name, map.into())));
        self
    }
}

impl From<&Handle<Image>> for Map {
    fn from(image: &Handle<Image>) -> Self {
        Self::Image(image.clone())
    }
}
