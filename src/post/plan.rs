//! What a camera's effects will draw this frame, as plain data.

use bevy::{
    ecs::entity::EntityHashMap,
    prelude::*,
    render::render_resource::{ShaderType, TextureFormat, encase::internal::WriteInto},
};

use crate::gpu::uniform_bytes;

/// Pictures pass between effects as encoded colour, multiplied by alpha.
pub(super) const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// The plan of each view that has an effect.
#[derive(Resource, Default, Deref, DerefMut)]
pub(super) struct Plans(EntityHashMap<Plan>);

impl Plans {
    /// The plan of `view`, begun if need be. A camera that draws nothing has none.
    pub fn of(&mut self, view: Entity, camera: &Camera) -> Option<&mut Plan> {
        let viewport = camera.physical_viewport_rect()?;
        let scale_factor = camera.target_scaling_factor()?;
        (camera.is_active && !viewport.is_empty()).then(|| {
            self.entry(view)
                .or_insert_with(|| Plan::new(viewport, scale_factor))
        })
    }
}

/// What a pass reads or writes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Texture {
    /// The camera's own texture, which other viewports share.
    Camera,
    /// The result of the pass with this index.
    Pass {
        index: usize,
        size: UVec2,
        format: TextureFormat,
    },
}

/// One fragment shader, run on every pixel of its output.
///
/// Binding 0 is the uniform, 1 a linear sampler, and the inputs follow from 2.
pub(super) struct Pass {
    /// The shader's file in this folder, without its ending.
    pub shader: &'static str,
    pub entry_point: &'static str,
    pub uniform: Vec<u8>,
    pub inputs: Vec<Texture>,
    pub output: Texture,
}

pub(super) struct Plan {
    /// In physical pixels of the camera's texture.
    pub viewport: URect,
    pub passes: Vec<Pass>,
    /// The picture after the effects that are planned so far.
    pub picture: Texture,
    scale_factor: f32,
}

impl Plan {
    /// Effects work on a copy of the viewport, so they cannot reach into another.
    fn new(viewport: URect, scale_factor: f32) -> Self {
        let mut plan = Self {
            viewport,
            passes: Vec::new(),
            picture: Texture::Camera,
            scale_factor,
        };
        plan.picture = plan
            .pass("viewport", "copy_in", &viewport.min)
            .read(Texture::Camera)
            .write_picture();
        plan
    }

    /// Ends the plan by putting the picture back.
    pub fn finish(&mut self) {
        let (origin, picture) = (self.viewport.min, self.picture);
        self.pass("viewport", "copy_out", &origin)
            .read(picture)
            .write_to(Texture::Camera);
    }

    /// The picture's size in physical pixels.
    pub fn size(&self) -> UVec2 {
        self.viewport.size()
    }

    /// A length in logical pixels as a whole number of physical ones, from 1 to `max`.
    pub fn whole_pixels(&self, logical: u32, max: u32) -> u32 {
        ((logical as f32 * self.scale_factor).round() as u32).clamp(1, max)
    }

    pub fn pass(
        &mut self,
        shader: &'static str,
        entry_point: &'static str,
        uniform: &(impl ShaderType + WriteInto),
    ) -> PassBuilder<'_> {
        let pass = Pass {
            shader,
            entry_point,
            uniform: uniform_bytes(uniform),
            inputs: Vec::new(),
            output: Texture::Camera,
        };
        PassBuilder { plan: self, pass }
    }
}

#[must_use]
pub(super) struct PassBuilder<'a> {
    plan: &'a mut Plan,
    pass: Pass,
}

impl PassBuilder<'_> {
    pub fn read(mut self, input: Texture) -> Self {
        self.pass.inputs.push(input);
        self
    }

    pub fn write(self, size: UVec2, format: TextureFormat) -> Texture {
        let index = self.plan.passes.len();
        self.write_to(Texture::Pass {
            index,
            size,
            format,
        })
    }

    pub fn write_picture(self) -> Texture {
        let size = self.plan.size();
        self.write(size, PICTURE_FORMAT)
    }

    fn write_to(self, output: Texture) -> Texture {
        self.plan.passes.push(Pass {
            output,
            ..self.pass
        });
        output
    }
}
