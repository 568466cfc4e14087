//! Passes between the camera's own textures, which other viewports share, and the picture.

use bevy::{
    camera::CompositingSpace,
    prelude::*,
    render::render_resource::{ShaderType, TextureFormat},
};

use super::plan::{Plan, Reads, Source, Texture};

const SHADER: &str = "embedded://bevy_stylize/post/stack/viewport.wgsl";
const OUTPUT: &str = "embedded://bevy_stylize/post/stack/output.wgsl";

/// As `camera.wgsl` declares it.
#[derive(ShaderType, Clone, Copy)]
pub struct CameraUniform {
    view_from_clip: Mat4,
    clip_from_view: Mat4,
    world_from_view: Mat4,
    viewport: Vec4,
    depth_scale: Vec2,
    is_bent: u32,
    space: u32,
}

/// As `output.wgsl` declares it.
#[derive(ShaderType)]
struct OutputUniform {
    origin: Vec2,
    space: u32,
}

impl Plan<'_> {
    /// For each pixel of the picture, the distance in world units in front of the camera, or 1e9
    /// where there is nothing opaque. Read its red with `pixel`: it cannot be filtered.
    ///
    /// It is `None` under a 2D camera, and in a frame in which the effect was added after `PostUpdate`.
    pub fn depth(&mut self) -> Option<Texture> {
        self.warn_if_2d();
        let ((camera, origins), depth) = (self.camera(), self.camera_depth()?);
        let pass = self.pass_of(SHADER, "copy_depth", &camera);
        Some(
            pass.read(origins)
                .read(depth)
                .write_reduced(1, TextureFormat::R32Float),
        )
    }

    /// For each pixel of the picture, the unit normal in world space, or zero where there is
    /// nothing opaque. It is `None` as [`Self::depth`] is.
    pub fn normals(&mut self) -> Option<Texture> {
        self.warn_if_2d();
        let normals = self.if_read(Reads::DepthAndNormals, Source::Normals)?;
        let ((camera, origins), depth) = (self.camera(), self.camera_depth()?);
        let pass = match self.stack.has_normals {
            true => (self.pass_of(SHADER, "copy_normals", &camera).read(origins))
                .read(depth)
                .read(normals),
            false => (self
                .pass_of(SHADER, "derive_normals", &camera)
                .read(origins))
            .read(depth),
        };
        Some(pass.write_reduced(1, TextureFormat::Rgba16Float))
    }

    /// The uniform and the texture that `camera.wgsl` takes.
    pub fn camera(&self) -> (CameraUniform, Texture) {
        let (origin, size) = (self.stack.viewport.min.as_vec2(), self.size().as_vec2());
        let uniform = CameraUniform {
            view_from_clip: self.view.clip_from_view.inverse(),
            clip_from_view: self.view.clip_from_view,
            world_from_view: self.view.world_from_view.to_matrix(),
            depth_scale: self.stack.depth_size.as_vec2() / size,
            viewport: vec4(origin.x, origin.y, size.x, size.y),
            is_bent: self.origins.is_some().into(),
            space: match self.stack.space {
                CompositingSpace::Linear => 0,
                CompositingSpace::Srgb => 1,
                CompositingSpace::Oklab => 2,
            },
        };
        (uniform, self.origins.unwrap_or(self.scene))
    }

    /// Whether the camera is 2D.
    pub fn is_2d(&self) -> bool {
        self.stack.is_2d
    }

    fn warn_if_2d(&self) {
        if self.is_2d() {
            let name = self.effect.settings.reflect_short_type_path();
            warn_once!("{name} gets no depth or normals from a 2D camera");
        }
    }

    /// Whether an effect before this one has moved the pixels.
    pub fn is_bent(&self) -> bool {
        self.origins.is_some()
    }

    /// The depth buffer as it is, for an effect that reads few of its pixels.
    pub fn camera_depth(&self) -> Option<Texture> {
        self.if_read(Reads::Depth, Source::Depth)
    }

    fn if_read(&self, need: Reads, source: Source) -> Option<Texture> {
        if self.effect.reads < need {
            let name = self.effect.settings.reflect_short_type_path();
            warn_once!("{name} gets no {source:?}: its `reads` must return Reads::{need:?}");
        }
        (self.effect.reads.min(self.stack.readable) >= need).then_some(Texture(source))
    }

    /// Effects work on encoded colour, and on the viewport alone, so they cannot reach into another.
    pub(super) fn copy_in(&mut self) -> Texture {
        let (camera, _) = self.camera();
        (self
            .pass_of(SHADER, "copy_in", &camera)
            .read(Texture(Source::Camera)))
        .write_picture()
    }

    /// For an effect that reads each pixel once at most: the camera's own texture, which is linear,
    /// if `picture` is no more than a copy of that.
    pub fn uncopied(&self, picture: Texture) -> Option<Texture> {
        let is_copy = matches!(picture.0, Source::Pass { index: 0, .. });
        (is_copy && self.stack.fills_target && self.stack.space == CompositingSpace::Linear)
            .then_some(Texture(Source::Camera))
    }

    pub(super) fn copy_out(&mut self, picture: Texture) {
        let CameraUniform {
            viewport, space, ..
        } = self.camera().0;
        let origin = viewport.xy();
        self.pass_of(OUTPUT, "to_camera", &OutputUniform { origin, space })
            .bindings_from(32)
            .recolor_to_camera(picture);
    }

    /// A picture of each pixel's own place.
    pub(super) fn coordinates(&mut self) -> Texture {
        let (camera, _) = self.camera();
        self.pass_of(SHADER, "coordinates", &camera).write_picture()
    }
}
