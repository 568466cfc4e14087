//! The material types that can be restyled, and the checks for whether one can take a lighting model.

use core::hash::Hash;

use bevy::{
    ecs::system::SystemParam,
    pbr::{ContactShadows, ExtendedMaterial, MaterialExtension, ScreenSpaceReflections},
    prelude::*,
    render::{render_resource::*, renderer::RenderDevice},
    shader::{ShaderImport, ShaderRef},
};

use super::bindings::MODEL_BINDINGS;
use crate::render::resources::with_imports;

const LIBRARY: &str = "bevy_stylize::material";

/// The uniform buffers that Bevy's fragment stage always binds on a device without storage buffers.
const VIEW_AND_MESH_UNIFORMS: usize = 8;

pub trait Source: Material<Data: Clone + Eq + Hash> {
    fn base(&self) -> &StandardMaterial;

    fn base_mut(&mut self) -> &mut StandardMaterial;

    /// The material's custom vertex and fragment shaders. `ShaderRef::Default` means `StandardMaterial`'s.
    fn own_shaders() -> [ShaderRef; 2];

    fn has_own_shaders() -> [bool; 2] {
        Self::own_shaders().map(|it| !matches!(it, ShaderRef::Default))
    }
}

impl Source for StandardMaterial {
    fn base(&self) -> &StandardMaterial {
        self
    }

    fn base_mut(&mut self) -> &mut StandardMaterial {
        self
    }

    fn own_shaders() -> [ShaderRef; 2] {
        default()
    }
}

impl<E: MaterialExtension> Source for ExtendedMaterial<StandardMaterial, E>
where
    Self: Material<Data: Clone + Eq + Hash>,
{
    fn base(&self) -> &StandardMaterial {
        &self.base
    }

    fn base_mut(&mut self) -> &mut StandardMaterial {
        &mut self.base
    }

    fn own_shaders() -> [ShaderRef; 2] {
        [E::vertex_shader(), E::fragment_shader()]
    }
}

/// Camera features that each bind one more uniform buffer.
type CameraUniforms = (
    Has<DistanceFog>,
    Has<ScreenSpaceReflections>,
    Has<ContactShadows>,
);

/// Tells why a type of material cannot take a lighting model.
#[derive(SystemParam)]
pub(super) struct CompatibilityCheck<'w, 's> {
    device: Option<Res<'w, RenderDevice>>,
    shaders: Res<'w, Assets<Shader>>,
    assets: Res<'w, AssetServer>,
    cameras: Query<'w, 's, CameraUniforms, With<Camera3d>>,
    entries: Local<'s, Option<Vec<BindGroupLayoutEntry>>>,
    /// Whether the fragment shader imports `bevy_stylize::material`. `None` until the shaders have loaded.
    calls_library: Local<'s, Option<bool>>,
}

impl CompatibilityCheck<'_, '_> {
    pub fn of<M: Source>(&mut self) -> Option<String> {
        if self.calls_library.is_none() {
            let [_, fragment] = M::own_shaders();
            *self.calls_library = self.imports_library(fragment);
        }
        if *self.calls_library == Some(false) {
            return Some(format!(
                "its fragment shader must call `{LIBRARY}::apply_lighting(in, pbr_input)` in place of `apply_pbr_lighting(pbr_input)`"
            ));
        }

        let device = self.device.as_ref()?;
        let entries =
            (self.entries).get_or_insert_with(|| M::bind_group_layout_entries(device, false));
        if let Some(taken) = (entries.iter()).find(|it| MODEL_BINDINGS.contains(&it.binding)) {
            let binding = taken.binding;
            return Some(format!(
                "its binding {binding} is among a model's, {MODEL_BINDINGS:?}"
            ));
        }
        let limits = device.limits();
        let uniforms = entries.iter().filter(|entry| {
            let uniform = BufferBindingType::Uniform;
            entry.visibility.contains(ShaderStages::FRAGMENT)
                && matches!(entry.ty, BindingType::Buffer { ty, .. } if ty == uniform)
        });
        let of_cameras =
            (self.cameras.iter()).map(|has| <[bool; 3]>::from(has).map(usize::from).iter().sum());
        let taken = VIEW_AND_MESH_UNIFORMS + uniforms.count() + of_cameras.max().unwrap_or(0);
        let limit = limits.max_uniform_buffers_per_shader_stage as usize;
        (limits.max_storage_buffers_per_shader_stage == 0 && taken >= limit).then(|| {
            format!("a model needs a uniform buffer in the fragment stage, and this device's {limit} are taken (fog takes one). Merge the material's, or give them `visibility(vertex)`")
        })
    }

    /// Whether `shader` imports the library, directly or through other modules. `None` while any of them is loading.
    fn imports_library(&self, shader: ShaderRef) -> Option<bool> {
        let handle = match shader {
            ShaderRef::Default => return Some(true),
            ShaderRef::Handle(handle) => handle,
            ShaderRef::Path(path) => self.assets.get_handle(path)?,
        };
        let loaded = || self.shaders.iter().map(|it| it.1);
        let files = with_imports(self.shaders.get(&handle)?, loaded)?;
        let library = ShaderImport::Custom(LIBRARY.into());
        Some(files.iter().any(|it| it.imports.contains(&library)))
    }
}
