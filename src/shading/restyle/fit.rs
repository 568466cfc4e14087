//! Works out which shaders draw a game's own material under a lighting model.
//!
//! The game's stages stay, and call the model's `shade`. A shader cannot choose an import by a
//! value, so the module that makes that call is written here, with a shader def for each model.

use core::{any::TypeId, fmt::Write};
use std::sync::Arc;

use bevy::{
    asset::uuid_handle,
    ecs::system::SystemParam,
    material::labels::ShaderLabel,
    pbr::{ContactShadows, MaterialFragmentShader, MaterialVertexShader, ScreenSpaceReflections},
    platform::collections::{HashMap, HashSet},
    prelude::*,
    render::{render_resource::*, renderer::RenderDevice},
    shader::{ShaderImport, ShaderRef, load_shader_library},
};

use super::{
    extension::{Extension, Joined, Stages},
    stores::Model,
};

const SWITCH: Handle<Shader> = uuid_handle!("6d1f0c52-3b8e-4c1a-9a57-e2b0c7d94f13");
const FRAGMENT: &str = "embedded://bevy_stylize/shading/restyle/fragment.wgsl";
const LIBRARY: &str = "bevy_stylize::material";

/// Those that Bevy's fragment stage has under any camera, where there are no storage buffers.
const BEVY_UNIFORMS: usize = 9;

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "fragment.wgsl");
    load_shader_library!(app, "material.wgsl");
    let fits = Fits::default();
    fits.write_switch(&mut app.world_mut().resource_mut());
    app.insert_resource(fits);
}

#[derive(Resource, Default)]
struct Fits {
    /// By the extension's name, the model's type, and the uniform buffers that are left.
    known: HashMap<(&'static str, Option<TypeId>, usize), Stages>,
    /// The models' shaders in the switch, as they are imported.
    models: Vec<String>,
    /// Keeps shaders loading while they are waited for.
    loading: HashSet<Handle<Shader>>,
}

impl Fits {
    fn write_switch(&self, shaders: &mut Assets<Shader>) {
        let mut source = String::from("#define_import_path bevy_stylize::internal::model\n");
        for (index, model) in self.models.iter().enumerate() {
            _ = writeln!(
                source,
                "#ifdef MODEL_{index}\n#import {model}::shade\n#endif"
            );
        }
        source += "fn model_shade(in: bevy_pbr::forward_io::VertexOutput, seen: bevy_stylize::surface::Surface) -> vec3<f32> {\n    return shade(in, seen);\n}\n";
        // Only an id that was dropped is refused.
        _ = shaders.insert(&SWITCH, Shader::from_wgsl(source, file!()));
    }
}

#[derive(SystemParam)]
pub(super) struct Fitter<'w, 's> {
    fits: ResMut<'w, Fits>,
    shaders: ResMut<'w, Assets<Shader>>,
    assets: Res<'w, AssetServer>,
    device: Option<Res<'w, RenderDevice>>,
    names: Query<'w, 's, NameOrEntity>,
    /// Each of these takes a uniform buffer.
    cameras: Query<
        'w,
        's,
        (
            Has<DistanceFog>,
            Has<ScreenSpaceReflections>,
            Has<ContactShadows>,
        ),
        With<Camera3d>,
    >,
}

impl Fitter<'_, '_> {
    /// How many uniform buffers a material and a model may add to the fragment stage. What fits
    /// changes with this.
    pub fn spare_uniforms(&self) -> usize {
        let limits = self.device.as_ref().map(|device| device.limits());
        let Some(limits) = limits.filter(|it| it.max_storage_buffers_per_shader_stage == 0) else {
            return usize::MAX;
        };
        let counts = self
            .cameras
            .iter()
            .map(|has| <[bool; 3]>::from(has).map(usize::from).iter().sum());
        let taken = BEVY_UNIFORMS + counts.max().unwrap_or(0);
        (limits.max_uniform_buffers_per_shader_stage as usize).saturating_sub(taken)
    }

    /// `None` while a shader loads. `mesh` is named in a warning.
    pub fn join(
        &mut self,
        extension: Box<dyn Extension>,
        model: Option<&Model>,
        mesh: Entity,
    ) -> Option<Arc<Joined>> {
        let key = (
            extension.name(),
            model.map(|model| model.id),
            self.spare_uniforms(),
        );
        if !self.fits.known.contains_key(&key) {
            let own = extension.shaders().into_iter();
            let own = own.filter_map(|(label, shader)| Some((label, self.load(shader)?)));
            let mut stages = Stages {
                shaders: own.collect(),
                model_def: None,
                has_model: false,
            };
            if let Some(model) = model
                && let Err(why) = self.add_model(&mut stages, &*extension, model)?
            {
                let mesh = self.names.get(mesh).ok()?;
                warn!(
                    "{mesh} is drawn without {}, as is every mesh with {}: {why}",
                    model.name, key.0
                );
            }
            self.fits.known.insert(key, stages);
        }
        let stages = self.fits.known[&key].clone();
        Some(Arc::new(Joined { extension, stages }))
    }

    fn load(&mut self, shader: ShaderRef) -> Option<Handle<Shader>> {
        let handle = match shader {
            ShaderRef::Default => None?,
            ShaderRef::Handle(handle) => handle,
            ShaderRef::Path(path) => self.assets.load(path),
        };
        self.fits.loading.insert(handle.clone());
        Some(handle)
    }

    fn add_model(
        &mut self,
        stages: &mut Stages,
        extension: &dyn Extension,
        model: &Model,
    ) -> Option<Result<(), String>> {
        if let Err(why) = check_bindings(
            self.device.as_ref()?,
            extension,
            model,
            self.spare_uniforms(),
        ) {
            return Some(Err(why));
        }
        let labels = [
            MaterialVertexShader.intern(),
            MaterialFragmentShader.intern(),
        ];
        let [own_vertex, own_fragment] = labels.map(|wanted| {
            let mut own = stages.shaders.iter();
            Some(own.find(|(label, _)| *label == wanted)?.1.clone())
        });
        let [vertex, fragment] = (model.stages)().map(|shader| self.load(shader));

        if own_fragment.is_none() && (own_vertex.is_none() || vertex.is_none()) {
            let added = labels.into_iter().zip([vertex, fragment]);
            (stages.shaders).extend(added.filter_map(|(label, shader)| Some((label, shader?))));
            stages.has_model = true;
            return Some(Ok(()));
        }

        if let Some(own) = &own_fragment
            && !self.calls_library(self.shaders.get(own)?)?
        {
            return Some(Err(format!(
                "its fragment shader must call `{LIBRARY}::apply_lighting(in, pbr_input)` in place of `apply_pbr_lighting(pbr_input)`"
            )));
        }
        let module = match &fragment {
            Some(fragment) => Some(self.shaders.get(fragment)?),
            None => None,
        };
        let Some(module) = module.filter(|it| it.source.as_str().contains("fn shade(")) else {
            return Some(Err("the model's shader has no function `shade`".into()));
        };
        let module = module.import_path.module_name().into_owned();
        if !self.fits.models.contains(&module) {
            self.fits.models.push(module.clone());
            self.fits.write_switch(&mut self.shaders);
        }
        let index = self.fits.models.iter().position(|known| *known == module)?;
        stages.model_def = Some(format!("MODEL_{index}"));
        if own_fragment.is_none() {
            stages.shaders.push((labels[1], self.assets.load(FRAGMENT)));
        }
        stages.has_model = true;
        Some(Ok(()))
    }

    /// Directly, or through a module of the game's. `None` while one of those loads.
    fn calls_library(&self, shader: &Shader) -> Option<bool> {
        if shader
            .imports
            .contains(&ShaderImport::Custom(LIBRARY.into()))
        {
            return Some(true);
        }
        for import in &shader.imports {
            let name = import.module_name();
            if !["bevy_pbr:", "bevy_render:"]
                .iter()
                .any(|it| name.starts_with(it))
            {
                let (_, module) =
                    (self.shaders.iter()).find(|(_, it)| it.import_path == *import)?;
                if self.calls_library(module)? {
                    return Some(true);
                }
            }
        }
        Some(false)
    }
}

fn check_bindings(
    device: &RenderDevice,
    extension: &dyn Extension,
    model: &Model,
    spare_uniforms: usize,
) -> Result<(), String> {
    let (own, added) = (extension.entries(device), (model.entries)(device, true));
    if let Some(shared) = (own.iter()).find(|it| added.iter().any(|new| new.binding == it.binding))
    {
        let binding = shared.binding;
        return Err(format!(
            "both have a binding {binding}. Number a model's from 600"
        ));
    }
    let is_uniform = |entry: &&BindGroupLayoutEntry| {
        let uniform = BufferBindingType::Uniform;
        entry.visibility.contains(ShaderStages::FRAGMENT)
            && matches!(entry.ty, BindingType::Buffer { ty, .. } if ty == uniform)
    };
    let count = own.iter().chain(&added).filter(is_uniform).count();
    if count > spare_uniforms {
        return Err(format!(
            "together they add {count} uniform buffers to the fragment stage, and on this device Bevy leaves {spare_uniforms} (fog takes one). Merge the material's, or give them `visibility(vertex)`"
        ));
    }
    Ok(())
}
