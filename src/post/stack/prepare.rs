//! Plans each view's effects, and finds the pipelines, textures and uniforms that they need.

use std::sync::{Arc, atomic::AtomicBool};

use bevy::{
    camera::MainPassResolutionOverride,
    core_pipeline::{core_3d::CORE_3D_DEPTH_FORMAT, prepass::NORMAL_PREPASS_FORMAT},
    ecs::{entity::EntityHashMap, system::SystemParam},
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems,
        render_asset::RenderAssets,
        render_resource::{binding_types::uniform_buffer_sized, *},
        renderer::RenderDevice,
        texture::{GpuImage, TextureCache},
        view::{ExtractedView, prepare_view_uniforms},
    },
};

use super::{
    compose::compose,
    extract::Stacks,
    plan::{Marks, PICTURE_FORMAT, Pass, Plan, Source},
    support::Support,
};
use crate::render::{
    camera_needs::{Layers, PrepareLayers},
    pipelines::{self, Input, PipelineKey, Pipelines},
    resources::flat_texture,
    samplers::Samplers,
};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(pipelines::plugin::<PassKey>)
        .sub_app_mut(RenderApp)
        .init_resource::<PreparedPasses>()
        .add_systems(RenderStartup, |mut commands: Commands| {
            commands.insert_resource(Constants::default());
        })
        .add_systems(
            Render,
            prepare
                .in_set(RenderSystems::PrepareResources)
                .after(PrepareLayers)
                .before(prepare_view_uniforms),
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
    pub uniform: Buffer,
    pub inputs: Vec<PreparedTexture>,
    pub output: PreparedTexture,
    pub marks: Option<Marks>,
    /// For anchored marks.
    pub depth: Option<TextureView>,
    /// For a constant pass, whether it has been drawn.
    pub is_drawn: Option<Arc<AtomicBool>>,
}

/// The camera's own textures are known only when it draws.
#[derive(Clone)]
pub(super) enum PreparedTexture {
    Own(TextureView),
    Camera,
    Depth,
    Normals,
}

const MARK_DEPTH_FORMAT: TextureFormat = TextureFormat::Depth16Unorm;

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
    prepared.0.clear();
    for (&entity, stack) in stacks.iter_mut() {
        if let Ok(resolution) = resolutions.get(entity) {
            stack.depth_size = resolution.0;
        }
        if let Ok((mut view, &msaa)) = views.get_mut(entity)
            && let Some(mut plan) = Plan::new(stack, (entity, &view), &layers, &images, &assets)
        {
            compose(&mut plan, &mut support);
            prepared.0.insert(entity, resources.prepare(&plan, msaa));
            let shift = GlobalTransform::from_translation(plan.camera_shift);
            view.world_from_view = shift * view.world_from_view;
        }
    }
}

#[derive(SystemParam)]
struct Resources<'w> {
    device: Res<'w, RenderDevice>,
    textures: ResMut<'w, TextureCache>,
    constants: ResMut<'w, Constants>,
    pipelines: Pipelines<'w, PassKey>,
}

impl Resources<'_> {
    fn prepare(&mut self, plan: &Plan, msaa: Msaa) -> Vec<PreparedPass> {
        for pass in &plan.precompiled {
            self.pipelines.get(&PassKey::new(pass, plan, msaa));
        }
        let mut prepared: Vec<PreparedPass> = Vec::new();
        for pass in &plan.passes {
            let file = (pass.shader.path()).and_then(|path| path.path().file_stem()?.to_str());
            let name = format!("{}_{}", file.unwrap_or("effect"), pass.entry_point);
            let key = PassKey::new(pass, plan, msaa);
            let inputs = pass.inputs.iter().map(|input| match *input {
                Source::Camera => PreparedTexture::Camera,
                Source::Depth => PreparedTexture::Depth,
                Source::Normals => PreparedTexture::Normals,
                Source::External(index) => PreparedTexture::Own(plan.external[index].clone()),
                Source::Pass { index, .. } => prepared[index].output.clone(),
            });
            let (output, is_drawn) = self.output(pass, &name);
            prepared.push(PreparedPass {
                pipeline: self.pipelines.get(&key),
                layout: self
                    .pipelines
                    .compiler
                    .cache
                    .get_bind_group_layout(&key.layout()),
                uniform: self.device.create_buffer_with_data(&BufferInitDescriptor {
                    label: Some(&name),
                    contents: &pass.uniform,
                    usage: BufferUsages::UNIFORM,
                }),
                name,
                inputs: inputs.collect(),
                output,
                marks: pass.marks,
                depth: self.depth(pass),
                is_drawn,
            });
        }
        prepared
    }

    fn depth(&mut self, pass: &Pass) -> Option<TextureView> {
        let Source::Pass { size, .. } = pass.output else {
            return None;
        };
        pass.marks.filter(|marks| marks.is_anchored)?;
        let descriptor = TextureDescriptor {
            usage: TextureUsages::RENDER_ATTACHMENT,
            ..flat_texture("mark_depth", size, MARK_DEPTH_FORMAT)
        };
        Some(self.textures.get(&self.device, descriptor).default_view)
    }

    fn output(&mut self, pass: &Pass, name: &str) -> (PreparedTexture, Option<Arc<AtomicBool>>) {
        let Source::Pass { size, format, .. } = pass.output else {
            return (PreparedTexture::Camera, None);
        };
        let descriptor = flat_texture("post_effect", size, format);
        if !pass.is_constant {
            let texture = self.textures.get(&self.device, descriptor);
            return (PreparedTexture::Own(texture.default_view), None);
        }
        let key = (name.into(), pass.uniform.clone(), size);
        let (view, is_drawn) = self.constants.0.entry(key).or_insert_with(|| {
            let texture = self.device.create_texture(&descriptor);
            (texture.create_view(&default()), default())
        });
        (PreparedTexture::Own(view.clone()), Some(is_drawn.clone()))
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct PassKey {
    shader: Handle<Shader>,
    entry_point: &'static str,
    inputs: Vec<Input>,
    output: TextureFormat,
    has_marks: bool,
    topology: PrimitiveTopology,
    are_anchored: bool,
}

impl PassKey {
    fn new(pass: &Pass, plan: &Plan, msaa: Msaa) -> Self {
        let describe = |source: &Source| match *source {
            Source::Camera => (plan.view.target_format, 1),
            Source::Depth => (CORE_3D_DEPTH_FORMAT, msaa.samples()),
            Source::Normals => (NORMAL_PREPASS_FORMAT, msaa.samples()),
            Source::External(index) => match plan.external[index].texture().format() {
                whole @ TextureFormat::Rgba32Uint => (whole, 1),
                _ => (PICTURE_FORMAT, 1),
            },
            Source::Pass { format, .. } => (format, 1),
        };
        let inputs = pass.inputs.iter().map(describe);
        Self {
            shader: pass.shader.clone(),
            entry_point: pass.entry_point,
            inputs: inputs
                .map(|(format, samples)| Input::new(format, samples))
                .collect(),
            output: describe(&pass.output).0,
            has_marks: pass.marks.is_some(),
            topology: match pass.marks.is_none_or(Marks::is_list) {
                true => PrimitiveTopology::TriangleList,
                false => PrimitiveTopology::TriangleStrip,
            },
            are_anchored: pass.marks.is_some_and(|marks| marks.is_anchored),
        }
    }

    fn layout(&self) -> BindGroupLayoutDescriptor {
        let uniform = uniform_buffer_sized(false, None).build(0, ShaderStages::VERTEX_FRAGMENT);
        let inputs = (1..)
            .zip(&self.inputs)
            .map(|(binding, input)| input.entry(binding));
        let entries = [uniform]
            .into_iter()
            .chain(inputs)
            .chain(Samplers::layout());
        BindGroupLayoutDescriptor::new("post_effect", &Vec::from_iter(entries))
    }
}

impl PipelineKey for PassKey {
    fn descriptor(&self, _: &AssetServer, fullscreen: VertexState) -> RenderPipelineDescriptor {
        let is_multisampled = self.inputs.iter().any(|input| input.is_multisampled);
        let marks = VertexState {
            shader: self.shader.clone(),
            entry_point: Some(
                if self.are_anchored {
                    "place_anchored"
                } else {
                    "place"
                }
                .into(),
            ),
            ..default()
        };
        let (vertex, blend) = match self.has_marks {
            true => (marks, Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING)),
            false => (fullscreen, None),
        };
        RenderPipelineDescriptor {
            label: self.shader.path().map(|path| path.to_string().into()),
            layout: vec![self.layout()],
            vertex,
            primitive: PrimitiveState {
                topology: self.topology,
                ..default()
            },
            depth_stencil: self.are_anchored.then(|| DepthStencilState {
                format: MARK_DEPTH_FORMAT,
                depth_write_enabled: Some(true),
                depth_compare: Some(CompareFunction::Greater),
                stencil: default(),
                bias: default(),
            }),
            fragment: Some(FragmentState {
                shader: self.shader.clone(),
                shader_defs: Vec::from_iter(is_multisampled.then(|| "MULTISAMPLED".into())),
                entry_point: Some(self.entry_point.into()),
                targets: vec![Some(ColorTargetState {
                    blend,
                    ..self.output.into()
                })],
            }),
            ..default()
        }
    }
}
