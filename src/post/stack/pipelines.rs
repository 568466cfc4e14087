//! The pipeline of a pass.

use bevy::{
    core_pipeline::{core_3d::CORE_3D_DEPTH_FORMAT, prepass::NORMAL_PREPASS_FORMAT},
    prelude::*,
    render::render_resource::{binding_types::uniform_buffer_sized, *},
};

use super::plan::{PICTURE_FORMAT, Pass, Plan, Source};
use crate::render::{
    pipelines::{Input, PipelineKey},
    samplers::Samplers,
};

pub(super) const MARK_DEPTH_FORMAT: TextureFormat = TextureFormat::Depth16Unorm;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct PassKey {
    name: String,
    shader: Handle<Shader>,
    entry_point: &'static str,
    /// Of each step, with its first binding.
    inputs: Vec<(u32, Vec<Input>)>,
    output: TextureFormat,
    has_marks: bool,
    are_anchored: bool,
}

impl PassKey {
    pub fn new(
        pass: &Pass,
        name: &str,
        (shader, entry_point): (Handle<Shader>, &'static str),
        plan: &Plan,
        msaa: Msaa,
    ) -> Self {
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
        let inputs = pass.steps.iter().map(|step| {
            let described = step.inputs.iter().map(describe);
            (
                step.first_binding,
                described
                    .map(|(format, samples)| Input::new(format, samples))
                    .collect(),
            )
        });
        Self {
            name: name.into(),
            shader,
            entry_point,
            inputs: inputs.collect(),
            output: describe(&pass.output).0,
            has_marks: pass.marks.is_some(),
            are_anchored: pass.marks.is_some_and(|marks| marks.is_anchored),
        }
    }

    pub fn layout(&self) -> BindGroupLayoutDescriptor {
        let entries = self.inputs.iter().flat_map(|&(first, ref inputs)| {
            let uniform =
                uniform_buffer_sized(false, None).build(first, ShaderStages::VERTEX_FRAGMENT);
            let inputs = (first + 1..)
                .zip(inputs)
                .map(|(binding, input)| input.entry(binding));
            [uniform].into_iter().chain(inputs)
        });
        let entries = entries.chain(Samplers::layout());
        BindGroupLayoutDescriptor::new("post_effect", &Vec::from_iter(entries))
    }
}

impl PipelineKey for PassKey {
    fn descriptor(&self, _: &AssetServer, fullscreen: VertexState) -> RenderPipelineDescriptor {
        let is_multisampled = self
            .inputs
            .iter()
            .flat_map(|(_, inputs)| inputs)
            .any(|input| input.is_multisampled);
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
            label: Some(self.name.clone().into()),
            layout: vec![self.layout()],
            vertex,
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
