//! Pipeline specialization for the phase: edits a material's main-pass pipeline descriptor to output other data.

use bevy::{prelude::*, render::render_resource::*, shader::ShaderDefVal};

use super::shape::Shape;
use crate::render::{
    engine::draw::OUTLINE_DISCARDS,
    graph::{Draw, Graph, Key, ROUNDING, Targets},
};

pub(super) const ANCHORS: &str = "embedded://bevy_stylize/geometry/phase/anchors.wgsl";
const COVER: &str = "embedded://bevy_stylize/geometry/phase/cover.wgsl";
const LAYERS: &str = "embedded://bevy_stylize/geometry/phase/layers.wgsl";

const UNWANTED: [&str; 3] = [
    "OIT_ENABLED",
    "LOAD_PREPASS_NORMALS",
    "VISIBILITY_RANGE_DITHER",
];

/// What a pass writes for its meshes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Output {
    /// The meshes' roles, at exactly the samples where the meshes are visible in the main pass.
    Layers {
        with_normals: bool,
    },
    /// Each fragment's object-space rest position.
    Anchors,
    /// Multiplies a mask by 1 minus coverage: visual opacity for `Veil`, and what effects must skip for `Cover`.
    Veil,
    Cover,
    /// Like `Cover`, but a custom fragment shader counts as full coverage, as it does in `Ranks`.
    Shown,
    /// Depth only, ignoring occlusion by the rest of the scene.
    Depth,
    /// Like `Depth`, but the depth written is the rank of the mesh's highlight, and there is no TAA jitter.
    Ranks,
    /// Alpha times the blend constant, composited over the target's alpha.
    Alpha,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    output: Output,
    /// The pipeline key of the `Draw` that renders the phase.
    key: Key,
    colors: Vec<TextureFormat>,
}

/// The role is bound as a 1×1 texture, since on WebGL2 a custom material may have taken the last uniform buffer slot.
pub(super) fn role_layout() -> BindGroupLayoutDescriptor {
    let texel = binding_types::texture_2d(TextureSampleType::Uint);
    BindGroupLayoutDescriptor::new("role", &[texel.build(0, ShaderStages::VERTEX_FRAGMENT)])
}

impl Output {
    /// The role's bind group index. Bevy's group 1 is only for lighting, and anchors need no material in group 3.
    pub(super) fn role_group(self) -> Option<usize> {
        match self {
            Self::Layers { .. } => Some(1),
            Self::Anchors => Some(3),
            _ => None,
        }
    }

    fn blend(self) -> Option<BlendState> {
        let src_factor = match self {
            Self::Veil | Self::Cover | Self::Shown => BlendFactor::Zero,
            Self::Alpha => BlendFactor::Constant,
            _ => return None,
        };
        let color = BlendComponent {
            src_factor,
            ..BlendComponent::OVER
        };
        Some(BlendState {
            color,
            alpha: color,
        })
    }
}

impl Variant {
    pub fn new(graph: &Graph, output: Output, base: &Draw, targets: &Targets) -> Self {
        let colors = Vec::from_iter(targets.colors.iter().map(|&it| graph.format_of(it).0));
        Self {
            output,
            key: graph.key(base, targets),
            colors,
        }
    }

    pub fn of(
        &self,
        mut it: RenderPipelineDescriptor,
        shape: Shape,
        assets: &AssetServer,
    ) -> RenderPipelineDescriptor {
        use CompareFunction::*;
        let mut own = it.fragment.take().unwrap_or_default();
        let is_outline = own.shader_defs.contains(&"OUTLINE".into());
        let is_placed = !shape.is_moved && !is_outline;
        let keeps_own = shape.is_cut || own.shader_defs.contains(&OUTLINE_DISCARDS.into());
        let without = |defs: &mut Vec<ShaderDefVal>, names: &[&str]| {
            defs.retain(|def| names.iter().all(|&name| *def != name.into()));
        };
        without(&mut own.shader_defs, &UNWANTED);
        (own.shader_defs).extend(shape.is_cut.then(|| "MAY_DISCARD".into()));
        let material_defs = own.shader_defs.clone();

        // Keeping only the mesh's shader defs lets different materials and looks share a pipeline.
        let mut mesh_defs = it.vertex.shader_defs.clone();
        if self.output.role_group().is_some() {
            let bevys = mesh_defs.iter().position(|def| *def == "HAS_MODEL".into());
            mesh_defs.truncate(bevys.unwrap_or(usize::MAX));
            let unread = ["TONEMAP_IN_SHADER", "LOAD_PREPASS_NORMALS", "BINDLESS"];
            without(&mut mesh_defs, &unread);
        }
        let ours = |path: &'static str, entry: &'static str, reads_material: bool| {
            let mut defs = self.key.shader_defs();
            defs.extend_from_slice(match reads_material {
                true => &material_defs,
                false => &mesh_defs,
            });
            defs.extend(reads_material.then(|| "READS_MATERIAL".into()));
            defs.extend((self.output == Output::Ranks).then(|| "STEADY".into()));
            defs.extend(is_placed.then(|| "PLACED".into()));
            FragmentState {
                shader: assets.load(path),
                shader_defs: defs,
                entry_point: Some(entry.into()),
                targets: Vec::new(),
            }
        };
        let (mut depth, mut vertex) = (it.depth_stencil.take(), None);
        let mut test = |compare: Option<CompareFunction>, writes: bool| {
            if let Some(depth) = &mut depth {
                depth.format = self.key.depth.unwrap_or(depth.format);
                depth.depth_write_enabled = Some(writes);
                depth.depth_compare = compare.or(depth.depth_compare);
                depth.bias = if writes { default() } else { depth.bias };
            }
        };
        it.fragment = match self.output {
            Output::Layers { with_normals } => {
                // Only `Equal` preserves discarded fragments, but two vertex shaders may round depth differently.
                let is_dithered = mesh_defs.contains(&"VISIBILITY_RANGE_DITHER".into());
                let is_whole = is_placed && !(keeps_own || is_dithered || shape.is_wireframe);
                test(Some(if is_whole { GreaterEqual } else { Equal }), false);
                if let Some(depth) = depth.as_mut().filter(|_| is_whole) {
                    depth.bias.constant += ROUNDING.constant;
                }
                let has_normals = with_normals && shape.is_standard && is_placed;
                vertex = is_placed.then(|| ours(LAYERS, "vertex", has_normals));
                it.layout[1] = role_layout();
                it.layout
                    .truncate(if is_placed && !has_normals { 3 } else { 4 });
                Some(ours(LAYERS, "fragment", has_normals))
            }
            Output::Anchors => {
                // Anchors use their own depth buffer: reading the scene's is too coarse to tell a poster from its wall.
                test(Some(Greater), true);
                vertex = Some(ours(ANCHORS, "vertex", false));
                let meshes = it.layout.swap_remove(2);
                it.layout = [self.key.layouts(), vec![meshes, role_layout()]].concat();
                Some(ours(ANCHORS, "fragment", false))
            }
            Output::Veil | Output::Cover | Output::Shown | Output::Alpha => {
                test(None, false);
                Some(match (self.output, shape.is_standard) {
                    (Output::Veil, true) => ours(COVER, "veil", true),
                    (_, true) => ours(COVER, "cover", true),
                    (Output::Shown, false) => ours(COVER, "whole", false),
                    (_, false) => own,
                })
            }
            Output::Depth | Output::Ranks => {
                test(Some(Greater), true);
                let has_alpha = shape.is_blended && shape.is_standard && !keeps_own;
                if self.output == Output::Ranks && is_placed {
                    vertex = Some(ours(LAYERS, "vertex", false));
                }
                // With no colour target, a fragment shader is needed only for its `discard`.
                (has_alpha.then(|| ours(COVER, "cut", true))).or(keeps_own.then_some(own))
            }
        };
        if let Some(ours) = vertex {
            (it.vertex.shader, it.vertex.shader_defs) = (ours.shader, ours.shader_defs);
            it.vertex.entry_point = ours.entry_point;
        }
        if let Some(fragment) = &mut it.fragment {
            let blend = self.output.blend();
            let target = |&format: &TextureFormat| ColorTargetState {
                blend,
                ..format.into()
            };
            fragment.targets = self.colors.iter().map(target).map(Some).collect();
        }
        (it.label, it.depth_stencil) = (Some("redraw".into()), depth);
        it.multisample = default();
        it.multisample.count = self.key.samples;
        it
    }
}
