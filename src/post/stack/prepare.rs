//! Plans each view's effects, and finds the pipelines, textures and uniforms that they need.

use core::ops::Range;
use std::sync::{Arc, atomic::AtomicBool};

use bevy::{
    camera::MainPassResolutionOverride,
    ecs::{entity::EntityHashMap, system::SystemParam},
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems,
        render_asset::RenderAssets,
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
        texture::GpuImage,
        view::{ExtractedView, prepare_view_uniforms},
    },
};

use super::{
    compose::compose,
    extract::Stacks,
    marks::{Bundles, MarkIndices},
    merge::merge,
    merged_shaders::MergedShaders,
    pipelines::{MARK_DEPTH_FORMAT, PassKey},
    plan::{Pass, Plan, Source, Step},
    support::Support,
};
use crate::render::{
    camera_needs::{Layers, PrepareLayers, has_passes},
    pipelines::{self, Pipelines},
    resources::flat_texture,
    scratch::Scratch,
};

/// As much as any device aligns a uniform to.
const UNIFORM_ALIGNMENT: usize = 256;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(pipelines::plugin::<PassKey>)
        .sub_app_mut(RenderApp)
        .init_resource::<PreparedPasses>()
        .add_systems(RenderStartup, |mut commands: Commands| {
            commands.insert_resource(Constants::default());
            commands.insert_resource(MarkIndices::default());
            commands.insert_resource(Uniforms(RawBufferVec::new(BufferUsages::UNIFORM)));
        })
        .add_systems(
            Render,
            prepare
                .in_set(RenderSystems::PrepareResources)
                .after(PrepareLayers)
                .before(prepare_view_uniforms)
                .run_if(has_passes),
        );
}

/// The passes of each view, ready to draw.
#[derive(Resource, Default, Deref)]
pub(super) struct PreparedPasses(EntityHashMap<Vec<PreparedPass>>);

/// A [`Pass`] with its GPU objects.
pub(super) struct PreparedPass {
    pub name: String,
    pub pipeline: CachedRenderPipelineId,
    pub layout: BindGroupLayout,
    pub steps: Vec<PreparedStep>,
    pub output: PreparedTexture,
    pub marks: Option<Bundles>,
    /// For anchored marks.
    pub depth: Option<TextureView>,
    /// For a constant pass, whether it has been drawn.
    pub is_drawn: Option<Arc<AtomicBool>>,
}

pub(super) struct PreparedStep {
    pub first_binding: u32,
    /// In [`Uniforms`].
    pub uniform: Range<usize>,
    pub inputs: Vec<PreparedTexture>,
}

/// Those of all passes.
#[derive(Resource, Deref)]
pub(super) struct Uniforms(RawBufferVec<u8>);

/// The camera's own textures are known only when it draws.
#[derive(Clone)]
pub(super) enum PreparedTexture {
    Own(TextureView),
    Camera,
    Depth,
    Normals,
}

impl PreparedTexture {
    pub fn view<'a>(
        &'a self,
        (color, depth, normals): (&'a TextureView, &'a TextureView, Option<&'a TextureView>),
    ) -> Option<&'a TextureView> {
        match self {
            Self::Own(texture) => Some(texture),
            Self::Camera => Some(color),
            Self::Depth => Some(depth),
            Self::Normals => normals,
        }
    }
}

/// The results of constant passes, by the pass's name, uniform and size.
#[derive(Resource, Default)]
struct Constants(HashMap<(String, Vec<u8>, UVec2), (TextureView, Arc<AtomicBool>)>);

fn prepare(
    mut stacks: ResMut<Stacks>,
    resolutions: Query<&MainPassResolutionOverride>,
    layers: Res<Layers>,
    images: Res<RenderAssets<GpuImage>>,
    assets: Res<AssetServer>,
    mut views: Query<(&mut ExtractedView, &Msaa)>,
    mut prepared: ResMut<PreparedPasses>,
    mut support: Support,
    mut resources: Resources,
) {
    // What no pass of the last frame held is not needed any more.
    (resources.constants.0).retain(|_, (_, is_drawn)| Arc::strong_count(is_drawn) > 1);
    let earlier = core::mem::take(&mut prepared.0);
    resources.uniforms.0.clear();
    resources.merged.write(&mut resources.pipelines.compiler);
    for (&entity, stack) in stacks.iter_mut() {
        if let Ok(resolution) = resolutions.get(entity) {
            stack.depth_size = resolution.0;
        }
        let Ok((mut view, &msaa)) = views.get_mut(entity) else {
            continue;
        };
        let mut planned = |spares_meshes, is_contrary| {
            let mut plan = Plan::new(stack, (entity, &view), &layers, &images, &assets)?;
            plan.is_contrary = is_contrary;
            compose(&mut plan, &mut support, spares_meshes);
            merge(&mut plan);
            Some(plan)
        };
        let Some(plan) = planned(true, false) else {
            continue;
        };
        let passes = resources.prepare(entity, &plan, msaa);
        // Once a slider moves or spared meshes leave the view, other passes merge, and must not wait
        // for their shaders.
        let pipelines = |all: &[PreparedPass]| Vec::from_iter(all.iter().map(|it| it.pipeline));
        if (earlier.get(&entity)).is_none_or(|it| pipelines(it) != pipelines(&passes)) {
            let others = [
                (false, false),
                (false, plan.has_choice),
                (true, plan.has_choice),
            ];
            for other in others.into_iter().filter_map(|it| planned(it.0, it.1)) {
                resources.compile(&other.passes, &other, msaa);
            }
        }
        prepared.0.insert(entity, passes);
        let shift = GlobalTransform::from_translation(plan.camera_shift);
        view.world_from_view = shift * view.world_from_view;
    }
    (resources.uniforms.0).write_buffer(&resources.device, &resources.queue);
}

#[derive(SystemParam)]
struct Resources<'w> {
    device: Res<'w, RenderDevice>,
    queue: Res<'w, RenderQueue>,
    scratch: Scratch<'w>,
    constants: ResMut<'w, Constants>,
    mark_indices: ResMut<'w, MarkIndices>,
    uniforms: ResMut<'w, Uniforms>,
    merged: ResMut<'w, MergedShaders>,
    pipelines: Pipelines<'w, PassKey>,
}

/// As Bevy's diagnostics and the panel show it.
fn name_of(pass: &Pass) -> String {
    let steps = pass.steps.iter().filter(|step| !step.is_load());
    let names = steps.map(
        |Step {
             shader,
             entry_point,
             ..
         }| {
            let file = (shader.path()).and_then(|path| path.path().file_stem()?.to_str());
            format!("{}_{entry_point}", file.unwrap_or("effect"))
        },
    );
    Vec::from_iter(names).join(" + ")
}

impl Resources<'_> {
    fn compile(&mut self, passes: &[Pass], plan: &Plan, msaa: Msaa) {
        for pass in passes.iter().filter(|it| !it.steps.is_empty()) {
            let key = self.key(pass, &name_of(pass), plan, msaa);
            self.pipelines.get(&key);
        }
    }

    fn prepare(&mut self, view: Entity, plan: &Plan, msaa: Msaa) -> Vec<PreparedPass> {
        self.compile(&plan.precompiled, plan, msaa);
        let mut outputs: Vec<PreparedTexture> = vec![PreparedTexture::Camera; plan.passes.len()];
        let mut prepared = Vec::new();
        for (index, pass) in plan
            .passes
            .iter()
            .enumerate()
            .filter(|(_, it)| !it.steps.is_empty())
        {
            let name = name_of(pass);
            let key = self.key(pass, &name, plan, msaa);
            let texture = |input: &Source| match *input {
                Source::Camera => PreparedTexture::Camera,
                Source::Depth => PreparedTexture::Depth,
                Source::Normals => PreparedTexture::Normals,
                Source::External(index) => PreparedTexture::Own(plan.external[index].clone()),
                Source::Pass { index, .. } => outputs[index].clone(),
            };
            let steps = pass.steps.iter().map(|step| PreparedStep {
                first_binding: step.first_binding,
                uniform: self.push_uniform(&step.uniform),
                inputs: step.inputs.iter().map(texture).collect(),
            });
            let steps = steps.collect();
            let (output, is_drawn) = self.output(view, pass, &name);
            outputs[index] = output.clone();
            prepared.push(PreparedPass {
                pipeline: self.pipelines.get(&key),
                layout: (self.pipelines.compiler.cache).get_bind_group_layout(&key.layout()),
                name,
                steps,
                output,
                marks: (pass.marks).map(|it| self.mark_indices.bundles(it, &self.device)),
                depth: self.depth(view, pass),
                is_drawn,
            });

            let is_read_later = |input| {
                (plan.passes[index + 1..].iter()).any(|it| it.inputs().any(|it| it == input))
            };
            for input in pass.inputs().filter(|&input| !is_read_later(input)) {
                if let Source::Pass { index, .. } = input
                    && let PreparedTexture::Own(texture) = &outputs[index]
                {
                    self.scratch.release(view, texture);
                }
            }
        }
        prepared
    }

    fn key(&mut self, pass: &Pass, name: &str, plan: &Plan, msaa: Msaa) -> PassKey {
        let entry = match &pass.steps[..] {
            [only] => (only.shader.clone(), only.entry_point),
            _ => (
                self.merged.get(pass, &mut self.pipelines.compiler),
                "fragment",
            ),
        };
        PassKey::new(pass, name, entry, plan, msaa)
    }

    fn push_uniform(&mut self, bytes: &[u8]) -> Range<usize> {
        let all = self.uniforms.0.values_mut();
        let start = all.len();
        all.extend(bytes);
        all.resize(all.len().next_multiple_of(UNIFORM_ALIGNMENT), 0);
        start..start + bytes.len()
    }

    /// No pass needs it afterwards.
    fn depth(&mut self, view: Entity, pass: &Pass) -> Option<TextureView> {
        let Source::Pass { size, .. } = pass.output else {
            return None;
        };
        pass.marks.filter(|marks| marks.is_anchored)?;
        let descriptor = TextureDescriptor {
            usage: TextureUsages::RENDER_ATTACHMENT,
            ..flat_texture("mark_depth", size, MARK_DEPTH_FORMAT)
        };
        let depth = self.scratch.take(view, descriptor);
        self.scratch.release(view, &depth);
        Some(depth)
    }

    fn output(
        &mut self,
        view: Entity,
        pass: &Pass,
        name: &str,
    ) -> (PreparedTexture, Option<Arc<AtomicBool>>) {
        let Source::Pass { size, format, .. } = pass.output else {
            return (PreparedTexture::Camera, None);
        };
        let descriptor = flat_texture("post_effect", size, format);
        if !pass.is_constant {
            return (
                PreparedTexture::Own(self.scratch.take(view, descriptor)),
                None,
            );
        }
        let uniforms = pass.steps.iter().flat_map(|step| step.uniform.clone());
        let key = (name.into(), uniforms.collect(), size);
        let (view, is_drawn) = self.constants.0.entry(key).or_insert_with(|| {
            let texture = self.device.create_texture(&descriptor);
            (texture.create_view(&default()), default())
        });
        (PreparedTexture::Own(view.clone()), Some(is_drawn.clone()))
    }
}
