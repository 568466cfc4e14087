use bevy::{
    prelude::*, reflect::Reflectable, render::render_resource::RenderPipelineDescriptor,
    shader::ShaderRef,
};

use crate::shading::textures::cache::ImageRecipe;

/// How light falls on meshes: some settings, and a shader. The built-in models are these too.
/// Register yours with [`ShadingPlugin`](crate::ShadingPlugin).
///
/// The plugin binds what it reads beside each mesh's own material, bindless wherever that is.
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
    /// Whether the shader has an entry point `vertex`, to take the place of Bevy's.
    const HAS_VERTEX_STAGE: bool = false;

    /// It has an entry point `fragment`, and a function `shade(in, surface)` that returns the lit colour.
    fn shader() -> ShaderRef;

    /// What the shader reads. `scale_factor` is the camera's physical pixels per logical pixel.
    fn inputs(&self, scale_factor: f32) -> ModelInputs;

    /// Changes the pipeline of the main pass, which has the model's shader defs by now.
    fn specialize(_descriptor: &mut RenderPipelineDescriptor) {}
}

/// What a [`LightingModel`] gives its shader.
#[derive(Clone, Default)]
pub struct ModelInputs {
    /// The shader reads each with `parameter(instance_index, index)`.
    pub parameters: Vec<Vec4>,
    /// The names to `#ifdef` on. Each set of them is a pipeline of its own.
    pub defs: Vec<&'static str>,
    /// Textures, each with the shader def that gives its number once it has loaded. Of two with one
    /// name, the first that has loaded counts. Where a device cannot bind all, the first ones stay.
    pub maps: Vec<(&'static str, Map)>,
    /// Whether the shader calls `pose_of`, for the mesh's [`ToonCharacter`](crate::ToonCharacter).
    pub reads_pose: bool,
    /// As [`LightingModel::HAS_VERTEX_STAGE`], for a model that has one only with some settings.
    pub has_vertex_stage: bool,
    /// Whether the back faces are drawn too, through `vertex` and `fragment` under the def `OUTLINE`.
    pub has_outline: bool,
    /// Among blended meshes, a higher one is drawn later, however far away it is.
    pub sort_order: i32,
    /// Whether it cuts out another shape than Bevy's prepass would, which then leaves it out.
    pub moves_alpha: bool,
    /// For a [`SurfaceModifier`](crate::model::SurfaceModifier): whether its shader calls `scene_position`.
    /// The mesh is then blended over the other opaque ones, before the lines, and casts no shadow.
    pub reads_depth: bool,
}

/// A texture of a [`LightingModel`].
#[derive(Clone)]
pub enum Map {
    /// One flat image that can be filtered.
    Image(Handle<Image>),
    /// One of the mesh's own textures, if it has that.
    Material(fn(&StandardMaterial) -> &Option<Handle<Image>>),
    /// An image that the plugin makes, once for all who ask.
    Made(ImageRecipe),
}

impl ModelInputs {
    /// With nothing but parameters.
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
