//! The registry of lighting models, and the generated shader module that selects between them.

use core::{any::TypeId, marker::PhantomData};
use std::sync::Arc;

use bevy::{
    asset::uuid_handle, platform::collections::HashSet, prelude::*,
    render::render_resource::RenderPipelineDescriptor,
};
use smart_default::SmartDefault;

use super::definition::{LightingModel, ModelInputs};
use crate::{
    render::{generated::GeneratedShaders, load_shader},
    settings::registry::register_model,
};

const SWITCH: Handle<Shader> = uuid_handle!("6d1f0c52-3b8e-4c1a-9a57-e2b0c7d94f13");

/// Registers the [`LightingModel`] `M`. It can then be passed to [`Shading::new`](crate::Shading::new), and
/// appears in looks, look files and the panel under its type's name. Add this plugin after `DefaultPlugins`.
#[derive(SmartDefault)]
pub struct ShadingPlugin<M>(PhantomData<M>);

impl<M: LightingModel> Plugin for ShadingPlugin<M> {
    fn build(&self, app: &mut App) {
        register_model::<M>(app);
    }

    fn finish(&self, app: &mut App) {
        add_model::<M>(app);
    }
}

pub(crate) fn add_model<M: LightingModel>(app: &mut App) {
    let Some(shader) = load_shader::<M>(app, M::shader()) else {
        return;
    };
    let mut models = app.world_mut().get_resource_or_init::<Models>();
    let number = models.types.len();
    models.types.push(Arc::new(ModelType {
        id: TypeId::of::<M>(),
        number,
        shader,
        has_vertex_stage: M::HAS_VERTEX_STAGE,
        inputs: |it, scale| (it.try_downcast_ref()).map_or(default(), |it: &M| it.inputs(scale)),
        specialize: M::specialize,
    }));
}

/// A type-erased [`LightingModel`].
pub(crate) struct ModelType {
    id: TypeId,
    /// The `n` in its shader def `MODEL_n`, which selects it in the generated module.
    pub number: usize,
    pub shader: Handle<Shader>,
    pub has_vertex_stage: bool,
    pub inputs: fn(&dyn PartialReflect, f32) -> ModelInputs,
    pub specialize: fn(&mut RenderPipelineDescriptor),
}

/// The lighting models that have a [`ShadingPlugin`].
#[derive(Resource, Default)]
pub struct Models {
    types: Vec<Arc<ModelType>>,
    used: HashSet<TypeId>,
}

impl Models {
    /// A run condition: whether any mesh has had the model `M`.
    pub fn has_used<M: LightingModel>(models: Res<Self>) -> bool {
        models.used.contains(&TypeId::of::<M>())
    }

    pub(crate) fn type_of(&mut self, model: &dyn PartialReflect) -> Option<Arc<ModelType>> {
        let id = model.get_represented_type_info()?.type_id();
        self.used.insert(id);
        self.types.iter().find(|it| it.id == id).cloned()
    }
}

pub(super) fn plugin(app: &mut App) {
    GeneratedShaders::add_writer(app.init_resource::<Models>(), write_switch);
}

/// Generates the module through which a custom fragment shader calls `shade` of its mesh's model. A shader
/// def cannot supply an import path, so the module imports every model, each behind its own `#ifdef`.
fn write_switch(models: Res<Models>, mut shaders: GeneratedShaders) {
    let all = models.types.iter().map(|it| (it.number, &it.shader));
    let Some(loaded) = shaders.import_paths(all) else {
        return;
    };
    let mut source = String::from("#define_import_path bevy_stylize::internal::switch_model\n");
    for (number, path) in loaded {
        source += &format!("#ifdef MODEL_{number}\n#import {path}::shade\n#endif\n");
    }
    source += "fn model_shade(in: bevy_pbr::forward_io::VertexOutput, seen: bevy_stylize::surface::Surface) -> vec3<f32> {\n    return shade(in, seen);\n}\n";
    shaders.write(&SWITCH, source);
}
