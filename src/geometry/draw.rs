//! One draw, as a technique describes it.

use bevy::{
    core_pipeline::{
        core_3d::CORE_3D_DEPTH_FORMAT,
        prepass::{MOTION_VECTOR_PREPASS_FORMAT, NORMAL_PREPASS_FORMAT},
    },
    prelude::*,
    render::render_resource::{encase::internal::WriteInto, *},
};

use super::meshes::Meshes;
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
    /// Draws what the scene shows: a mesh that is there already passes, despite rounding.
    Again,
    Off,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Primitives {
    Faces,
    /// Those that Bevy's default culling leaves, whether or not the mesh is mirrored.
    FrontFaces,
    BackFaces,
    /// Six vertices for each edge.
    Edges,
    /// Three vertices of its own for each face.
    Corners,
    /// No mesh: the vertex stage makes [`Draw::vertices`] up.
    Generated,
}

impl Program {
    pub(super) fn primitives(&self) -> Option<Primitives> {
        self.vertex.map(|(.., primitives)| primitives)
    }

    pub(super) fn has_mesh(&self) -> bool {
        self.primitives()
            .is_some_and(|it| it != Primitives::Generated)
    }
}

/// When in a camera's frame a pass is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(
    clippy::enum_variant_names,
    reason = "each is named for what it follows"
)]
pub(crate) enum Stage {
    AfterOpaque,
    AfterTransparent,
    AfterEffects,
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
    pub(super) is_hdr: bool,
    /// Whether it has a prepass whose normals can be trusted.
    pub has_normals: bool,
    /// Below 1 where the main pass is drawn small, to be scaled up.
    pub resolution: f32,
    pub(super) is_mirrored: bool,
    pub(super) stage: Stage,
    /// The clip position's w of a point in the world, as a dot product.
    pub(super) w_from_world: Vec4,
    /// The size in the world of a pixel of the main pass, where w is 1.
    pub(super) unit_pixel: f32,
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

    /// The same view, for passes that are drawn later than `AfterOpaque`.
    pub fn at(self, stage: Stage) -> Self {
        Self { stage, ..self }
    }

    /// The size of a texture with one texel for each square of `step` pixels of the viewport.
    pub fn reduced_size(&self, step: u32) -> UVec2 {
        self.viewport_size.map(|pixels| pixels.div_ceil(step))
    }

    /// The largest size in the world that a pixel of the main pass has within a ball.
    pub fn pixel_size(&self, center: Vec3, radius: f32) -> f32 {
        let w = self.w_from_world;
        self.unit_pixel * (w.dot(center.extend(1.0)) + radius * w.xyz().length())
    }
}

/// One of the view's textures, which are known only when it is drawn, or one of ours.
#[derive(Clone)]
pub(crate) enum ViewTexture {
    Color,
    /// The finished picture, with one sample and at full resolution.
    Picture,
    /// The twin that Bevy keeps of that. See [`Planner::spare`](super::Planner::spare).
    Spare,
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
            Self::Picture | Self::Spare => (view.format, 1),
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
    pub(super) vertices: Option<u32>,
}

impl<'a> Draw<'a> {
    pub fn new(program: &'static Program) -> Self {
        Self {
            program,
            defs: Vec::new(),
            uniforms: default(),
            inputs: Vec::new(),
            meshes: None,
            vertices: None,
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

    /// Binds the input with this index, if there is one. Those that it skips repeat the first.
    pub fn read_at(mut self, index: usize, input: Option<ViewTexture>) -> Self {
        if let Some(input) = input {
            let filler = self.inputs.first().unwrap_or(&input).clone();
            self.inputs.resize(index, filler);
            self.inputs.push(input);
        }
        self
    }

    /// Draws this many for each instance, and not all that the mesh has.
    pub fn vertices(mut self, count: u32) -> Self {
        self.vertices = Some(count);
        self
    }

    pub fn meshes(mut self, meshes: Meshes<'a>) -> Self {
        self.meshes = Some(meshes);
        self.define("SKINNED", meshes.batch.geometry.is_skinned)
            .define("MORPHED", meshes.batch.geometry.morph_count > 0)
    }
}
