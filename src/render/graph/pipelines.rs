//! Pipeline specialization for the graph: derives a key from a draw and its targets, and a descriptor from the key.

use bevy::{
    mesh::VertexBufferLayout,
    prelude::*,
    render::render_resource::{binding_types::*, *},
    shader::ShaderDefVal,
};

use super::{
    Graph, Targets,
    bind_groups::sampler_entries,
    draw::{Binding, Call, DepthTest, Draw, Program},
    texture::Texture,
};
use crate::render::display::MARKING;

/// A depth bias for drawing a mesh again, in case a vertex snaps to another subpixel position than in the main pass.
pub(crate) const ROUNDING: DepthBiasState = DepthBiasState {
    constant: 4,
    slope_scale: 1.0 / 16.0,
    clamp: 0.0,
};

/// The specialization key. It holds none of a look's numeric parameters, so dragging a slider compiles nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    program: Program,
    shader: Option<Handle<Shader>>,
    defs: Vec<(&'static str, u32)>,
    groups: [Vec<BindGroupLayoutEntry>; 2],
    /// The highest sample count among the inputs.
    read_samples: u32,
    /// The draw renders a phase, whose items have their own pipelines.
    pub(super) is_phase: bool,
    cull_mode: Option<Face>,
    has_instances: bool,
    color: Option<TextureFormat>,
    pub depth: Option<TextureFormat>,
    pub samples: u32,
}

impl Graph {
    /// The texture's sample count as a shader reads it: 1 if it is resolved.
    fn read_samples(&self, texture: Texture) -> u32 {
        let (own, (_, samples)) = (self.allocation(texture), self.format_of(texture));
        let resolves = own.map_or(texture == Texture::COLOR, |it| it.resolves);
        if resolves { 1 } else { samples }
    }

    fn entry(&self, binding: &Binding) -> BindGroupLayoutEntryBuilder {
        let (format, samples, given) = match *binding {
            Binding::Texture(it) => {
                let given = self.allocation(it).and_then(|it| it.views.first());
                (self.format_of(it).0, self.read_samples(it), given)
            }
            Binding::Given(ref it) => (it.texture().format(), 1, Some(it)),
            _ => return uniform_buffer_sized(false, None),
        };
        let is_3d = given.is_some_and(|it| it.texture().dimension() == TextureDimension::D3);
        // GLSL cannot load from a depth texture, so depth is bound as a plain float.
        let sample_type = match format.sample_type(None, None) {
            Some(TextureSampleType::Uint) => TextureSampleType::Uint,
            Some(own) if samples == 1 && !format.has_depth_aspect() => own,
            _ => TextureSampleType::Float { filterable: false },
        };
        match samples {
            1 if is_3d => texture_3d(sample_type),
            1 => texture_2d(sample_type),
            _ => texture_2d_multisampled(sample_type),
        }
    }

    pub fn key(&self, draw: &Draw, targets: &Targets) -> Key {
        let (mut program, color) = (draw.program, targets.colors.first().copied());
        if let Some(blend) = &mut program.blend
            && self.view.is_hdr
            && color == Some(Texture::COLOR)
            && blend.alpha == BlendComponent::OVER
        {
            blend.alpha = MARKING;
        }
        let (cull_mode, has_instances) = match &draw.call {
            Call::Vertices(it) => (it.cull_mode, it.per_instance.is_some()),
            Call::Phase(_) => default(),
        };
        let stages = ShaderStages::VERTEX_FRAGMENT;
        let describe = |(binding, it): &(u32, Binding)| self.entry(it).build(*binding, stages);
        let samples = draw.inputs().map(|it| self.read_samples(it));
        Key {
            program,
            shader: draw.shader.clone(),
            defs: draw.defs.clone(),
            groups: (draw.groups.each_ref()).map(|it| it.iter().map(describe).collect()),
            read_samples: samples.max().unwrap_or(1),
            cull_mode: cull_mode.map(|face| match (face == Face::Back) == self.view.is_mirrored {
                true => Face::Front,
                false => Face::Back,
            }),
            has_instances,
            is_phase: matches!(draw.call, Call::Phase(_)),
            color: color.map(|it| self.format_of(it).0),
            depth: targets.depth.map(|it| self.format_of(it).0),
            samples: targets.all().next().map_or(1, |it| self.format_of(it).1),
        }
    }
}

impl Key {
    pub fn layouts(&self) -> Vec<BindGroupLayoutDescriptor> {
        let mut groups = self.groups.clone();
        groups[0].extend(sampler_entries());
        groups
            .iter()
            .filter(|it| !it.is_empty())
            .map(|entries| BindGroupLayoutDescriptor::new("stylize", entries))
            .collect()
    }

    pub fn shader_defs(&self) -> Vec<ShaderDefVal> {
        let samples = self.read_samples;
        (self.defs.iter().copied().chain([("SAMPLES", samples)]))
            .map(|(name, value)| ShaderDefVal::UInt(name.into(), value))
            .chain((samples > 1).then(|| "MULTISAMPLED".into()))
            .collect()
    }

    pub(super) fn descriptor(
        &self,
        assets: &AssetServer,
        fullscreen: VertexState,
    ) -> RenderPipelineDescriptor {
        let Program { blend, depth, .. } = self.program;
        let shader = (self.shader.clone()).unwrap_or_else(|| assets.load(self.program.shader));
        let instances = VertexBufferLayout::from_vertex_formats(
            VertexStepMode::Instance,
            [VertexFormat::Uint32],
        );
        let target = |format: TextureFormat| ColorTargetState {
            blend,
            ..format.into()
        };
        RenderPipelineDescriptor {
            label: Some(match shader.path() {
                Some(path) => path.to_string().into(),
                None => "merged effects".into(),
            }),
            layout: self.layouts(),
            vertex: self.program.vertex.map_or(fullscreen, |entry| VertexState {
                shader: shader.clone(),
                shader_defs: self.shader_defs(),
                entry_point: Some(entry.into()),
                buffers: Vec::from_iter(self.has_instances.then_some(instances)),
            }),
            fragment: self.program.fragment.map(|entry| FragmentState {
                shader,
                shader_defs: self.shader_defs(),
                entry_point: Some(entry.into()),
                targets: Vec::from_iter(self.color.map(target).map(Some)),
            }),
            primitive: PrimitiveState {
                cull_mode: self.cull_mode,
                ..default()
            },
            depth_stencil: self.depth.map(|format| depth.state(format)),
            multisample: MultisampleState {
                count: self.samples,
                ..default()
            },
            ..default()
        }
    }
}

impl DepthTest {
    fn state(self, format: TextureFormat) -> DepthStencilState {
        let (compare, writes, bias) = match self {
            Self::AndWrite => (CompareFunction::Greater, true, default()),
            Self::Only => (CompareFunction::Greater, false, default()),
            Self::Inverted => (CompareFunction::LessEqual, false, default()),
            Self::Again => (CompareFunction::GreaterEqual, false, ROUNDING),
            Self::Off => (CompareFunction::Always, false, default()),
            Self::Overwrite => (CompareFunction::Always, true, default()),
        };
        DepthStencilState {
            format,
            depth_write_enabled: Some(writes),
            depth_compare: Some(compare),
            stencil: default(),
            bias,
        }
    }
}
