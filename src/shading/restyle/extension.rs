//! A game's own `MaterialExtension`, whatever its type.

use core::{
    any::{Any, TypeId},
    hash::{Hash, Hasher},
};

use bevy::{
    ecs::system::SystemState,
    material::{
        key::{ErasedMaterialKey, ErasedMaterialPipelineKey},
        labels::{InternedShaderLabel, ShaderLabel},
        specialize::UserSpecializeFn,
    },
    mesh::MeshVertexBufferLayoutRef,
    pbr::*,
    prelude::*,
    render::{render_resource::*, renderer::RenderDevice},
    shader::ShaderRef,
};

/// A type of material that can be restyled.
pub trait Source: Material {
    fn split(&self) -> (StandardMaterial, Option<Box<dyn Extension>>);
}

impl Source for StandardMaterial {
    fn split(&self) -> (StandardMaterial, Option<Box<dyn Extension>>) {
        (self.clone(), None)
    }
}

impl<E: MaterialExtension<Data: Clone + Eq + Hash>> Source for ExtendedMaterial<StandardMaterial, E>
where
    Self: Material,
{
    fn split(&self) -> (StandardMaterial, Option<Box<dyn Extension>>) {
        let base = StandardMaterial {
            alpha_mode: self.alpha_mode(),
            ..self.base.clone()
        };
        (base, Some(Box::new(self.extension.clone())))
    }
}

/// `AsBindGroup`, never bindless.
pub trait Bindings: Send + Sync {
    fn entries(&self, device: &RenderDevice) -> Vec<BindGroupLayoutEntry>;

    fn bind(
        &self,
        layout: &BindGroupLayout,
        world: &mut World,
    ) -> Result<BindingResources, AsBindGroupError>;
}

impl<B: AsBindGroup + Send + Sync> Bindings for B {
    fn entries(&self, device: &RenderDevice) -> Vec<BindGroupLayoutEntry> {
        B::bind_group_layout_entries(device, true)
    }

    fn bind(
        &self,
        layout: &BindGroupLayout,
        world: &mut World,
    ) -> Result<BindingResources, AsBindGroupError> {
        let device = world.resource::<RenderDevice>().clone();
        let mut state = SystemState::<B::Param>::new(world);
        let mut param = (state.get_mut(world)).map_err(|_| AsBindGroupError::RetryNextUpdate)?;
        let group = self.unprepared_bind_group(layout, &device, &mut param, true)?;
        Ok(group.bindings)
    }
}

pub trait Extension: Bindings {
    fn name(&self) -> &'static str;

    /// For the main pass and the prepass.
    fn shaders(&self) -> [(InternedShaderLabel, ShaderRef); 4];

    fn has_main_shader(&self) -> bool {
        (self.shaders()[..2].iter()).any(|(_, it)| !matches!(it, ShaderRef::Default))
    }

    /// Whether it is drawn in the prepass, and in shadow maps.
    fn passes(&self) -> (bool, bool);

    fn specializer(&self) -> Specializer;
}

impl<E: MaterialExtension<Data: Clone + Eq + Hash>> Extension for E {
    fn name(&self) -> &'static str {
        E::type_path()
    }

    fn shaders(&self) -> [(InternedShaderLabel, ShaderRef); 4] {
        [
            (MaterialVertexShader.intern(), E::vertex_shader()),
            (MaterialFragmentShader.intern(), E::fragment_shader()),
            (PrepassVertexShader.intern(), E::prepass_vertex_shader()),
            (PrepassFragmentShader.intern(), E::prepass_fragment_shader()),
        ]
    }

    fn passes(&self) -> (bool, bool) {
        (E::enable_prepass(), E::enable_shadows())
    }

    fn specializer(&self) -> Specializer {
        Specializer {
            owner: TypeId::of::<E>(),
            key: ErasedMaterialKey::new(self.bind_group_data()),
            specialize: specialize::<E>,
        }
    }
}

fn specialize<E: MaterialExtension<Data: Clone>>(
    pipeline: &dyn Any,
    descriptor: &mut RenderPipelineDescriptor,
    layout: &MeshVertexBufferLayoutRef,
    key: ErasedMaterialPipelineKey,
) -> Result<(), SpecializedMeshPipelineError> {
    let Some(MaterialPipeline { mesh_pipeline }) = pipeline.downcast_ref().cloned() else {
        return Ok(());
    };
    let key = MaterialExtensionKey {
        mesh_key: key.mesh_key.downcast(),
        bind_group_data: key.material_key.to_key(),
    };
    let pipeline = MaterialExtensionPipeline { mesh_pipeline };
    E::specialize(&pipeline, descriptor, layout, key)
}

/// A `specialize` with its `bind_group_data`.
#[derive(Clone)]
pub struct Specializer {
    pub(super) owner: TypeId,
    pub(super) key: ErasedMaterialKey,
    pub(super) specialize: UserSpecializeFn,
}

impl PartialEq for Specializer {
    fn eq(&self, other: &Self) -> bool {
        (self.owner, &self.key) == (other.owner, &other.key)
    }
}

impl Hash for Specializer {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.owner, &self.key).hash(state);
    }
}

/// What a styled material takes from a game's own.
pub(super) struct Joined {
    pub extension: Box<dyn Extension>,
    pub stages: Stages,
}

#[derive(Clone)]
pub(super) struct Stages {
    pub shaders: Vec<(InternedShaderLabel, Handle<Shader>)>,
    /// Chooses the model in `bevy_stylize::material`.
    pub model_def: Option<String>,
    /// If not, the material keeps Bevy's own shading.
    pub has_model: bool,
}
