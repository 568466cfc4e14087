//! One draw, as a technique describes it.

use bevy::{
    core_pipeline::{
        core_3d::CORE_3D_DEPTH_FORMAT,
        prepass::{MOTION_VECTOR_PREPASS_FORMAT, NORMAL_PREPASS_FORMAT},
    },
    prelude::*,
    render::render_resource::{encase::internal::WriteInto, *},
};

use super::batches::Meshes;
use crate::render::resources::uniform_bytes;

/// The shaders of a draw, each an asset path and an entry point.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Program {
    /// With none, the draw fills the view.
    pub vertex: Option<(&'static str, &'static str, Primitives)>,
    pub fragment: Option<(&'static str, &'static str)>,
    pub blend: Option<BlendState>,
    /// In a pass that has a depth buffer.
    pub depth: DepthTest,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum DepthTest {
    AndWrite,
    Only,
    /// Draws only what is hidden.
    Inverted,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Primitives {
    Faces,
    BackFaces,
    /// Six vertices for each edge.
    Edges,
}

/// A mesh as it is, into depth alone.
pub(crate) const BODY: Program = Program {
    vertex: Some((
        "embedded://bevy_stylize/geometry/body.wgsl",
        "vertex",
        Primitives::Faces,
    )),
    fragment: None,
    blend: None,
    depth: DepthTest::AndWrite,
};

/// A fragment shader that fills the view.
pub(crate) const fn fill(
    shader: &'static str,
    entry: &'static str,
    blend: Option<BlendState>,
) -> Program {
    Program {
        vertex: None,
        fragment: Some((shader, entry)),
        blend,
        depth: DepthTest::Only,
    }
}

#[derive(Clone, Copy)]
pub(crate) struct View {
    /// In the render world.
    pub entity: Entity,
    /// In the main world.
    pub camera: Entity,
    pub format: TextureFormat,
    pub samples: u32,
    /// Whether it has a prepass whose normals can be trusted.
    pub has_normals: bool,
    /// Below 1 where the main pass is drawn small, to be scaled up.
    pub resolution: f32,
    pub(super) is_mirrored: bool,
    /// Physical pixels of the picture to a logical one.
    pub scale_factor: f32,
    /// Of its target, and of its viewport.
    pub(super) size: UVec2,
    pub(super) viewport_size: UVec2,
}

impl View {
    /// Pixels of the main pass to a logical one.
    pub fn main_pass_scale(&self) -> f32 {
        self.resolution * self.scale_factor
    }
}

/// One of the view's textures, which are known only when it is drawn, or one of ours.
#[derive(Clone)]
pub(crate) enum ViewTexture {
    Color,
    Depth,
    Normals,
    Motion,
    Own(TextureView),
    /// A multisampled texture, and the one that it resolves to.
    Resolved(TextureView, TextureView),
}

impl ViewTexture {
    pub(super) fn id(&self) -> Option<TextureViewId> {
        match self {
            Self::Own(own) | Self::Resolved(own, _) => Some(own.id()),
            _ => None,
        }
    }

    /// Its format and its number of samples, when it is drawn to.
    pub(super) fn format(&self, view: &View) -> (TextureFormat, u32) {
        match self {
            Self::Color => (view.format, view.samples),
            Self::Depth => (CORE_3D_DEPTH_FORMAT, view.samples),
            Self::Normals => (NORMAL_PREPASS_FORMAT, view.samples),
            Self::Motion => (MOTION_VECTOR_PREPASS_FORMAT, view.samples),
            Self::Own(own) | Self::Resolved(own, _) => {
                (own.texture().format(), own.texture().sample_count())
            }
        }
    }
}

/// Group 0 holds the view, the two uniforms and the mesh's layout. Group 1 holds the mesh, if there
/// is one, and then the inputs. With a multisampled input, the shaders have `MULTISAMPLED` defined.
#[must_use]
pub(crate) struct Draw<'a> {
    pub(super) program: &'static Program,
    pub(super) defs: Vec<&'static str>,
    pub(super) uniforms: [Vec<u8>; 2],
    pub(super) inputs: Vec<ViewTexture>,
    pub(super) meshes: Option<Meshes<'a>>,
}

impl<'a> Draw<'a> {
    pub fn new(program: &'static Program) -> Self {
        Self {
            program,
            defs: Vec::new(),
            uniforms: default(),
            inputs: Vec::new(),
            meshes: None,
        }
    }

    pub fn define(mut self, name: &'static str, is_defined: bool) -> Self {
        self.defs.extend(is_defined.then_some(name));
        self
    }

    /// `binding` is 1 or 2.
    pub fn uniform(mut self, binding: usize, value: &(impl ShaderType + WriteInto)) -> Self {
        self.uniforms[binding - 1] = uniform_bytes(value);
        self
    }

    pub fn read(mut self, input: ViewTexture) -> Self {
        self.inputs.push(input);
        self
    }

    pub fn meshes(mut self, meshes: Meshes<'a>) -> Self {
        self.meshes = Some(meshes);
        self.define("SKINNED", meshes.0.geometry.is_skinned)
            .define("MORPHED", meshes.0.geometry.morph_count > 0)
    }
}
