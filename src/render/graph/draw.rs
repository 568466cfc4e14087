//! A draw call as plain data: its shaders, shader defs, bindings and vertices.

use core::ops::Range;
use std::sync::Arc;

use bevy::{
    prelude::*,
    render::{
        render_phase::TrackedRenderPass,
        render_resource::{encase::internal::WriteInto, *},
    },
};
use smart_default::SmartDefault;

use super::texture::Texture;
use crate::render::resources::uniform_bytes;

/// A shader's asset path, its entry points, and the blend and depth state to use.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Program {
    pub shader: &'static str,
    /// `None` draws a full-screen triangle.
    pub vertex: Option<&'static str>,
    pub fragment: Option<&'static str>,
    pub blend: Option<BlendState>,
    /// Ignored unless the pass has a depth attachment.
    pub depth: DepthTest,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum DepthTest {
    AndWrite,
    #[default]
    Only,
    /// Passes only where the fragment is occluded.
    Inverted,
    /// For geometry that is already in the depth buffer: passes at equal depth, with a bias for rounding.
    Again,
    /// Always passes, and writes depth.
    Overwrite,
    Off,
}

/// A program that runs a fragment shader over the whole viewport.
pub(crate) const fn fullscreen(
    shader: &'static str,
    entry: &'static str,
    blend: Option<BlendState>,
) -> Program {
    Program {
        shader,
        vertex: None,
        fragment: Some(entry),
        blend,
        depth: DepthTest::Only,
    }
}

impl Program {
    pub const fn with_vertex(mut self, entry: &'static str) -> Self {
        self.vertex = Some(entry);
        self
    }

    pub const fn testing(self, depth: DepthTest) -> Self {
        Self { depth, ..self }
    }
}

#[derive(Clone)]
pub(super) enum Binding {
    View,
    Uniform(Vec<u8>),
    /// A `Uniform` after upload: its byte range in the frame's uniform buffer.
    Uploaded(Range<u64>),
    Texture(Texture),
    Given(TextureView),
}

#[derive(Clone, SmartDefault)]
pub(crate) struct Vertices {
    #[default(3)]
    pub count: u32,
    #[default(1)]
    pub instances: u32,
    pub indices: Option<Buffer>,
    /// An instance buffer with one `u32` per instance, and the byte offset to start at.
    pub per_instance: Option<(Buffer, u64)>,
    pub cull_mode: Option<Face>,
}

#[derive(Clone, SmartDefault)]
pub(crate) enum Call {
    #[default]
    Vertices(Vertices),
    /// Renders a phase, whose items set their own pipelines. The closure receives the view entity.
    Phase(Arc<dyn for<'w> Fn(&'w World, Entity, &mut TrackedRenderPass<'w>) + Send + Sync>),
}

/// One draw in a pass. Bind group 0 also holds the samplers of `picture.wgsl` and `depth.wgsl`. If an input is
/// multisampled, the shader def `MULTISAMPLED` is set.
#[derive(Clone, Default)]
#[must_use]
pub(crate) struct Draw {
    pub(super) program: Program,
    /// Overrides the program's shader path.
    pub(super) shader: Option<Handle<Shader>>,
    pub(super) defs: Vec<(&'static str, u32)>,
    pub(super) groups: [Vec<(u32, Binding)>; 2],
    pub(super) call: Call,
    pub(super) pipeline: Option<CachedRenderPipelineId>,
    pub(super) layouts: Vec<BindGroupLayout>,
}

impl Draw {
    /// A draw with Bevy's `View` uniform at binding 0 of group 0.
    pub fn new(program: Program) -> Self {
        let mut draw = Self::unbound(program, None);
        draw.groups[0].push((0, Binding::View));
        draw
    }

    pub fn unbound(program: Program, shader: Option<Handle<Shader>>) -> Self {
        Self {
            program,
            shader,
            ..default()
        }
    }

    pub fn with_shader(self, shader: Handle<Shader>) -> Self {
        let shader = Some(shader);
        Self { shader, ..self }
    }

    pub fn define(mut self, name: &'static str, is_defined: bool) -> Self {
        self.defs.extend(is_defined.then_some((name, 1)));
        self
    }

    pub fn number(mut self, name: &'static str, value: u32) -> Self {
        self.defs.push((name, value));
        self
    }

    /// Binds a uniform in group 0.
    pub fn uniform(self, binding: u32, value: &(impl ShaderType + WriteInto)) -> Self {
        self.bytes(binding, uniform_bytes(value))
    }

    pub fn bytes(mut self, binding: u32, uniform: Vec<u8>) -> Self {
        self.groups[0].push((binding, Binding::Uniform(uniform)));
        self
    }

    /// Binds a graph texture in group 1.
    pub fn read(self, binding: u32, input: impl Into<Option<Texture>>) -> Self {
        self.read_in(1, binding, input.into())
    }

    pub fn read_in(mut self, group: usize, binding: u32, input: Option<Texture>) -> Self {
        self.groups[group].extend(input.map(|it| (binding, Binding::Texture(it))));
        self
    }

    /// Binds an external texture, which no pass of the graph draws, in group 1.
    pub fn read_given(mut self, binding: u32, input: Option<&TextureView>) -> Self {
        self.groups[1].extend(input.map(|it| (binding, Binding::Given(it.clone()))));
        self
    }

    /// Sets the number of vertices per instance.
    pub fn vertices(mut self, count: u32) -> Self {
        if let Call::Vertices(it) = &mut self.call {
            it.count = count;
        }
        self
    }

    pub fn calling(self, call: Call) -> Self {
        Self { call, ..self }
    }

    pub(super) fn inputs(&self) -> impl Iterator<Item = Texture> {
        self.groups.iter().flatten().filter_map(|it| match it.1 {
            Binding::Texture(texture) => Some(texture),
            _ => None,
        })
    }
}
