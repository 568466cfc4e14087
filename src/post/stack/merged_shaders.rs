//! Writes the shader of a pass that has several steps.
//!
//! Every step's shader counts its bindings from 0. So each is copied into a module whose bindings
//! begin further on, and a few lines import those and call them in turn.

use core::{fmt::Write, marker::PhantomData};

use bevy::{
    asset::uuid::Uuid,
    platform::collections::{HashMap, HashSet},
    prelude::*,
    render::{Extract, RenderApp, RenderStartup, render_resource::PipelineCache},
};

use super::{
    extract::Shaders,
    plan::{Pass, Source},
};
use crate::render::samplers::Samplers;

/// How many bindings a step has room for, with the samplers among those of the first.
pub(super) const STEP_BINDINGS: u32 = 16;

const FIRST_UUID: u128 = 0x5b1c_7e0a_93d4_4f62_8a57_c3e1_0000_0000;

pub(super) fn plugin(app: &mut App) {
    // A new device comes with a new cache of shaders.
    let reset = |mut merged: ResMut<MergedShaders>| {
        merged.installed.clear();
        merged.passes.clear();
    };
    (app.sub_app_mut(RenderApp).init_resource::<MergedShaders>())
        .add_systems(RenderStartup, reset)
        .add_systems(ExtractSchedule, extract_sources);
}

/// A shader, and the place of its step in a pass.
type Module = (AssetId<Shader>, usize);

#[derive(Resource, Default)]
pub(super) struct MergedShaders {
    sources: HashMap<AssetId<Shader>, Shader>,
    /// Each copy's number.
    modules: HashMap<Module, u32>,
    /// The copies that the pipeline cache has, as their sources are now.
    installed: HashSet<Module>,
    passes: HashMap<Vec<(u32, &'static str)>, Handle<Shader>>,
    count: u32,
}

fn extract_sources(
    mut events: Extract<MessageReader<AssetEvent<Shader>>>,
    assets: Extract<Res<Assets<Shader>>>,
    effects: Res<Shaders>,
    mut merged: ResMut<MergedShaders>,
) {
    for event in events.read() {
        if let AssetEvent::Added { id } | AssetEvent::Modified { id } = *event
            && let Some(shader) = assets.get(id)
            && (shader.path.contains("bevy_stylize/post")
                || effects.0.iter().any(|it| it.1.id() == id))
        {
            merged.sources.insert(id, shader.clone());
            merged.installed.retain(|module| module.0 != id);
        }
    }
}

fn module_name(number: u32) -> String {
    format!("bevy_stylize::internal::merged_{number}_step")
}

fn uuid(number: u32) -> Uuid {
    Uuid::from_u128(FIRST_UUID + u128::from(number))
}

fn install(cache: &mut PipelineCache, number: u32, shader: Shader) {
    debug!("merged shader {}\n{}", uuid(number), shader.source.as_str());
    cache.set_shader(uuid(number).into(), shader);
}

impl MergedShaders {
    /// Its entry point is `fragment`. It compiles once the shaders of all its steps have loaded.
    pub fn get(&mut self, pass: &Pass, name: &str, cache: &mut PipelineCache) -> Handle<Shader> {
        let steps = pass.steps.iter().enumerate();
        let steps = steps.map(|(place, step)| {
            (
                self.module((step.shader.id(), place), cache),
                step.entry_point,
            )
        });
        let steps = Vec::from_iter(steps);
        let count = &mut self.count;
        let shader = self.passes.entry(steps).or_insert_with_key(|steps| {
            *count += 1;
            let source = calls(steps, pass.output == Source::Camera);
            install(
                cache,
                *count,
                Shader::from_wgsl(source, format!("bevy_stylize/merged/{count}/{name}")),
            );
            Handle::Uuid(uuid(*count), PhantomData)
        });
        shader.clone()
    }

    fn module(&mut self, module: Module, cache: &mut PipelineCache) -> u32 {
        let number = *self.modules.entry(module).or_insert_with(|| {
            self.count += 1;
            self.count
        });
        self.install_modules(cache);
        number
    }

    /// Those whose sources have loaded or changed.
    pub fn install_modules(&mut self, cache: &mut PipelineCache) {
        for (module @ &(id, place), &number) in &self.modules {
            let Some(original) = self
                .sources
                .get(&id)
                .filter(|_| self.installed.insert(*module))
            else {
                continue;
            };
            if original.source.as_str().contains("@size(") {
                warn_once!(
                    "{} loses its `@size` when passes merge, and WebGL2 may refuse it: pad with fields",
                    original.path
                );
            }
            let text = relocated(original.source.as_str(), place as u32 * STEP_BINDINGS);
            let text = format!("{text}\n#define_import_path {}\n", module_name(number));
            let (path, defs) = (original.path.clone(), original.shader_defs.clone());
            install(cache, number, Shader::from_wgsl_with_defs(text, path, defs));
        }
    }
}

/// All steps share the samplers.
fn relocated(source: &str, first: u32) -> String {
    let moved = format!("@binding({first} + ");
    let text = (source.replace("#define_import_path", "//")).replace("@binding(", &moved);
    Samplers::layout().fold(text, |text, sampler| {
        let binding = sampler.binding;
        text.replace(
            &format!("{moved}{binding})"),
            &format!("@binding({binding})"),
        )
    })
}

fn calls(steps: &[(u32, &str)], is_to_camera: bool) -> String {
    let (mut imports, mut body) = (String::new(), String::new());
    for (place, &(number, function)) in steps.iter().enumerate() {
        let module = module_name(number);
        _ = writeln!(imports, "#import {module}::{function} as step_{place}");
        _ = match place {
            0 => writeln!(body, "    var color = step_0(position);"),
            1 if steps[0].1 == "load" => writeln!(body, "    color = step_1(color, position.xy);"),
            // As if it had been stored in between, so that merging changes no pixel.
            _ => writeln!(
                body,
                "    color = step_{place}(round(saturate(color) * 255.0) / 255.0, position.xy);"
            ),
        };
        if is_to_camera && place + 1 == steps.len() {
            _ = writeln!(imports, "#import {module}::in_picture");
        }
    }
    let position = if is_to_camera {
        "in_picture(given)"
    } else {
        "given"
    };
    format!(
        "{imports}
@fragment
fn fragment(@builtin(position) given: vec4<f32>) -> @location(0) vec4<f32> {{
    let position = {position};
{body}    return color;
}}
"
    )
}
