//! What a camera's effects will draw this frame, as plain data.

use bevy::{
    prelude::*,
    render::{
        render_asset::RenderAssets,
        render_resource::{encase::internal::WriteInto, *},
        texture::GpuImage,
        view::ExtractedView,
    },
};

use super::{fisheye::Lens, stack::Stack};
use crate::gpu::uniform_bytes;

/// Pictures pass between effects as encoded colour, multiplied by alpha.
pub(super) const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// What a pass reads or writes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Texture {
    /// The camera's own texture, which other viewports share.
    Camera,
    /// The camera's depth. With MSAA, a shader that reads it has `MULTISAMPLED` defined.
    Depth,
    /// The one with this index in [`Plan::given`].
    Given(usize),
    /// The result of the pass with this index.
    Pass {
        index: usize,
        size: UVec2,
        format: TextureFormat,
    },
}

/// One fragment shader, run on every pixel of its output or on marks that it places.
///
/// Binding 0 is the uniform, and the inputs follow. `picture.wgsl` binds the samplers.
pub(super) struct Pass {
    /// The shader's path from this folder, without its ending; or a custom effect's type name.
    pub shader: &'static str,
    pub entry_point: &'static str,
    pub uniform: Vec<u8>,
    pub inputs: Vec<Texture>,
    pub output: Texture,
    pub marks: Option<Marks>,
    /// Its result never changes, so it is drawn once and kept for as long as it is asked for.
    pub is_constant: bool,
}

/// Triangle strips that the entry point `place` lays over each other.
#[derive(Clone, Copy)]
pub(super) struct Marks {
    pub vertices: u32,
    pub count: u32,
}

pub(super) struct Plan<'a> {
    pub stack: &'a Stack,
    pub view: &'a ExtractedView,
    pub passes: Vec<Pass>,
    /// Passes that are compiled, but not drawn.
    pub spares: Vec<Pass>,
    pub given: Vec<TextureView>,
    /// The picture before any filter.
    pub scene: Texture,
    /// How the picture is bent against the camera's own textures.
    pub lens: Lens,
    /// Where the picture shows an exempt object, if one is in view.
    pub exempt: Option<Texture>,
    /// How far to move the camera for this frame, in world space.
    pub camera_shift: Vec3,
    images: &'a RenderAssets<GpuImage>,
}

impl<'a> Plan<'a> {
    pub fn new(
        stack: &'a Stack,
        view: &'a ExtractedView,
        images: &'a RenderAssets<GpuImage>,
    ) -> Self {
        Self {
            stack,
            view,
            passes: Vec::new(),
            spares: Vec::new(),
            given: Vec::new(),
            scene: Texture::Camera,
            lens: Lens::flat(stack.viewport),
            exempt: None,
            camera_shift: Vec3::ZERO,
            images,
        }
    }

    /// Effects work on a copy of the viewport, so they cannot reach into another.
    pub fn copy_in(&mut self) -> Texture {
        let origin = self.stack.viewport.min;
        (self
            .pass("viewport", "copy_in", &origin)
            .read(Texture::Camera))
        .write_picture()
    }

    pub fn copy_out(&mut self, picture: Texture) {
        let origin = self.stack.viewport.min;
        (self.pass("viewport", "copy_out", &origin).read(picture)).write_to(Texture::Camera);
    }

    /// The picture's size in physical pixels.
    pub fn size(&self) -> UVec2 {
        self.stack.viewport.size()
    }

    /// The size of a texture with one texel for each square of `step` pixels.
    pub fn reduced_size(&self, step: u32) -> UVec2 {
        self.size().map(|pixels| pixels.div_ceil(step))
    }

    /// A length in logical pixels as physical ones.
    pub fn pixels(&self, logical: f32) -> f32 {
        logical * self.stack.scale_factor
    }

    /// A length in logical pixels as a whole number of physical ones, from 1 to `max`.
    pub fn whole_pixels(&self, logical: u32, max: u32) -> u32 {
        (self.pixels(logical as f32).round() as u32).clamp(1, max)
    }

    /// One logical pixel as a whole number of physical ones.
    pub fn unit(&self) -> u32 {
        self.whole_pixels(1, 8)
    }

    /// Plans passes that a slider can switch off, which leaves `input` as it is. They are compiled
    /// either way, so that dragging the slider never waits for a shader.
    pub fn only_if(
        &mut self,
        is_on: bool,
        input: Texture,
        passes: impl FnOnce(&mut Self) -> Texture,
    ) -> Texture {
        let planned = self.passes.len();
        let output = passes(self);
        if is_on {
            return output;
        }
        self.spares.extend(self.passes.drain(planned..));
        input
    }

    pub fn give(&mut self, view: &TextureView) -> Texture {
        self.given.push(view.clone());
        Texture::Given(self.given.len() - 1)
    }

    /// A user's image and its size, once it has loaded. `field` names it in a warning.
    pub fn image(&mut self, image: &Handle<Image>, field: &str) -> Option<(Texture, UVec2)> {
        let image = self.images.get(image)?;
        let texture = &image.texture;
        let is_usable = texture.dimension() == TextureDimension::D2
            && texture.depth_or_array_layers() == 1
            && texture.sample_count() == 1
            && texture.usage().contains(TextureUsages::TEXTURE_BINDING)
            && texture.format().sample_type(None, None)
                == Some(TextureSampleType::Float { filterable: true });
        if !is_usable {
            warn_once!(
                "{field} is ignored: it must be a single 2D image in a format that can be filtered"
            );
            return None;
        }
        Some((
            self.give(&image.texture_view),
            uvec2(texture.width(), texture.height()),
        ))
    }

    pub fn pass(
        &mut self,
        shader: &'static str,
        entry_point: &'static str,
        uniform: &(impl ShaderType + WriteInto),
    ) -> PassBuilder<'_, 'a> {
        let pass = Pass {
            shader,
            entry_point,
            uniform: uniform_bytes(uniform),
            inputs: Vec::new(),
            output: Texture::Camera,
            marks: None,
            is_constant: false,
        };
        PassBuilder { plan: self, pass }
    }
}

#[must_use]
pub(super) struct PassBuilder<'p, 'a> {
    plan: &'p mut Plan<'a>,
    pass: Pass,
}

impl PassBuilder<'_, '_> {
    pub fn read(mut self, input: Texture) -> Self {
        self.pass.inputs.push(input);
        self
    }

    pub fn marks(mut self, marks: Marks) -> Self {
        self.pass.marks = Some(marks);
        self
    }

    pub fn constant(mut self) -> Self {
        self.pass.is_constant = true;
        self
    }

    /// A pass that is planned already is not planned again, which is how effects share work.
    pub fn write(self, size: UVec2, format: TextureFormat) -> Texture {
        let output = |index| Texture::Pass {
            index,
            size,
            format,
        };
        let (new, passes) = (&self.pass, &self.plan.passes);
        let same = passes.iter().enumerate().find(|&(index, old)| {
            (old.shader, old.entry_point, old.output)
                == (new.shader, new.entry_point, output(index))
                && (&old.uniform, &old.inputs) == (&new.uniform, &new.inputs)
        });
        match same {
            Some((_, old)) => old.output,
            None => {
                let index = passes.len();
                self.write_to(output(index))
            }
        }
    }

    pub fn write_picture(self) -> Texture {
        self.write_reduced(1, PICTURE_FORMAT)
    }

    /// Writes one texel for each square of `step` pixels.
    pub fn write_reduced(self, step: u32, format: TextureFormat) -> Texture {
        let size = self.plan.reduced_size(step);
        self.write(size, format)
    }

    fn write_to(self, output: Texture) -> Texture {
        self.plan.passes.push(Pass {
            output,
            ..self.pass
        });
        output
    }
}
