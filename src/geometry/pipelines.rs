//! The pipeline of a draw.

use bevy::{
    core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT,
    mesh::VertexBufferLayout,
    prelude::*,
    render::{
        render_resource::{binding_types::*, *},
        view::ViewUniform,
    },
    shader::ShaderDefVal,
};

use super::draw::{DepthTest, Draw, Primitives, Program, View, ViewTexture};
use crate::render::{
    display::MARKING,
    pipelines::{Input, PipelineKey},
    samplers::Samplers,
};

/// Where `posed.wgsl` expects the poses, in group 1.
pub(super) const POSES_BINDING: u32 = 15;

/// Covers a vertex that lands on another of the rasteriser's steps than Bevy's own did.
const ROUNDING: DepthBiasState = DepthBiasState {
    constant: 4,
    slope_scale: 1.0 / 16.0,
    clamp: 0.0,
};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct DrawKey {
    program: &'static Program,
    defs: Vec<&'static str>,
    inputs: Vec<Input>,
    cull_mode: Option<Face>,
    color: Option<TextureFormat>,
    is_ink_in_hdr: bool,
    has_depth: bool,
    samples: u32,
    input_samples: u32,
}

pub(super) fn view_layout() -> BindGroupLayoutDescriptor {
    let own = uniform_buffer_sized(true, None);
    let entries = (uniform_buffer::<ViewUniform>(true), own, own, own);
    let mut entries =
        BindGroupLayoutEntries::sequential(ShaderStages::VERTEX_FRAGMENT, entries).to_vec();
    entries.extend(Samplers::layout());
    BindGroupLayoutDescriptor::new("redraw_view", &entries)
}

impl DrawKey {
    pub fn new(
        draw: &Draw,
        view: &View,
        color: Option<&ViewTexture>,
        depth: Option<&ViewTexture>,
    ) -> Self {
        let inputs = draw.inputs.iter().map(|input| match input {
            ViewTexture::Color => (view.format, 1),
            ViewTexture::Resolved(..) => (input.format(view).0, 1),
            other => other.format(view),
        });
        let is_mirrored = draw.meshes.is_some_and(|it| it.batch.is_mirrored) != view.is_mirrored;
        Self {
            program: draw.program,
            defs: draw.defs.clone(),
            input_samples: inputs.clone().map(|input| input.1).max().unwrap_or(1),
            inputs: inputs
                .map(|(format, samples)| Input::new(format, samples))
                .collect(),
            cull_mode: match draw.program.primitives() {
                Some(Primitives::BackFaces) if is_mirrored => Some(Face::Back),
                Some(Primitives::BackFaces) => Some(Face::Front),
                Some(Primitives::FrontFaces) if view.is_mirrored => Some(Face::Front),
                Some(Primitives::FrontFaces) => Some(Face::Back),
                _ => None,
            },
            color: color.map(|color| color.format(view).0),
            is_ink_in_hdr: view.is_hdr && matches!(color, Some(ViewTexture::Color)),
            has_depth: depth.is_some(),
            samples: color.or(depth).map_or(1, |target| target.format(view).1),
        }
    }

    pub fn texture_layout(&self) -> BindGroupLayoutDescriptor {
        let mesh = |format| self.program.has_mesh().then(|| Input::new(format, 1));
        let inputs = (mesh(TextureFormat::Rgba32Uint).into_iter()).chain(self.inputs.clone());
        let poses = mesh(TextureFormat::Rgba32Float).map(|poses| (POSES_BINDING, poses));
        let entries = ((0..).zip(inputs).chain(poses)).map(|(binding, input)| input.entry(binding));
        BindGroupLayoutDescriptor::new("redraw_textures", &Vec::from_iter(entries))
    }
}

impl PipelineKey for DrawKey {
    fn descriptor(
        &self,
        assets: &AssetServer,
        fullscreen: VertexState,
    ) -> RenderPipelineDescriptor {
        let Program {
            vertex,
            fragment,
            blend,
            depth,
        } = *self.program;
        let blend = blend.map(|it| match self.is_ink_in_hdr {
            true => BlendState {
                alpha: MARKING,
                ..it
            },
            false => it,
        });
        let multisampled = (self.input_samples > 1).then_some("MULTISAMPLED");
        let defs = self.defs.iter().copied().chain(multisampled);
        let mut shader_defs: Vec<_> = defs.map(Into::into).collect();
        shader_defs.push(ShaderDefVal::Int(
            "SAMPLES".into(),
            self.input_samples as i32,
        ));
        RenderPipelineDescriptor {
            label: (fragment
                .map(|stage| stage.0)
                .or(vertex.map(|stage| stage.0)))
            .map(Into::into),
            layout: vec![view_layout(), self.texture_layout()],
            vertex: vertex.map_or(fullscreen, |(path, entry_point, _)| VertexState {
                shader: assets.load(path),
                shader_defs: shader_defs.clone(),
                entry_point: Some(entry_point.into()),
                buffers: Vec::from_iter(self.program.has_mesh().then(|| {
                    VertexBufferLayout::from_vertex_formats(
                        VertexStepMode::Instance,
                        [VertexFormat::Uint32],
                    )
                })),
            }),
            fragment: fragment.map(|(path, entry_point)| FragmentState {
                shader: assets.load(path),
                shader_defs,
                entry_point: Some(entry_point.into()),
                targets: Vec::from_iter(self.color.map(|format| {
                    Some(ColorTargetState {
                        blend,
                        ..format.into()
                    })
                })),
            }),
            primitive: PrimitiveState {
                cull_mode: self.cull_mode,
                ..default()
            },
            depth_stencil: self.has_depth.then(|| DepthStencilState {
                format: CORE_3D_DEPTH_FORMAT,
                depth_write_enabled: Some(depth == DepthTest::AndWrite),
                depth_compare: Some(match depth {
                    DepthTest::Inverted => CompareFunction::LessEqual,
                    DepthTest::Again => CompareFunction::GreaterEqual,
                    DepthTest::Off => CompareFunction::Always,
                    DepthTest::AndWrite | DepthTest::Only => CompareFunction::Greater,
                }),
                stencil: default(),
                bias: match depth {
                    DepthTest::Again => ROUNDING,
                    _ => default(),
                },
            }),
            multisample: MultisampleState {
                count: self.samples,
                ..default()
            },
            ..default()
        }
    }
}
