//! Passes that copy between the camera's textures, which other viewports may share, and the
//! effects' viewport-sized textures.

use bevy::{
    camera::CompositingSpace,
    prelude::*,
    render::render_resource::{ShaderType, TextureFormat},
};

use super::plan::{PICTURE_FORMAT, Plan, Reads};
use crate::render::{camera_needs::Layer, fog::Fogs, graph::Texture};

const SHADER: &str = "embedded://bevy_stylize/post/stack/viewport.wgsl";
const LAYER: &str = "embedded://bevy_stylize/post/stack/layer.wgsl";
const OUTPUT: &str = "embedded://bevy_stylize/post/stack/output.wgsl";

/// The camera's matrices and viewport. The layout matches `Camera` in `camera.wgsl`.
#[derive(ShaderType, Clone, Copy)]
pub struct CameraUniform {
    view_from_clip: Mat4,
    clip_from_view: Mat4,
    world_from_view: Mat4,
    viewport: Vec4,
    main_pass: Vec4,
    fog: Fogs,
    depth_origin: Vec2,
    depth_scale: Vec2,
    enlarging: u32,
    is_bent: u32,
    space: u32,
    least_alpha: f32,
}

/// The layout matches `Viewport` in `output.wgsl`.
#[derive(ShaderType)]
struct OutputUniform {
    origin: Vec2,
    space: u32,
}

impl Plan<'_> {
    /// Returns linear depth: each pixel's distance in world units in front of the camera, or 1e9 where nothing is
    /// opaque. The format is not filterable, so load the red channel with `pixel`.
    ///
    /// Returns `None` for a 2D camera, and in a frame in which the effect was added after `PostUpdate`.
    pub fn depth(&mut self) -> Option<Texture> {
        self.warn_if_2d();
        let ((camera, origins), depth) = (self.camera(), self.camera_depth()?);
        let pass = self.pass_of(SHADER, "copy_depth", &camera);
        Some((pass.read_all([origins, depth])).write_reduced(1, TextureFormat::R32Float))
    }

    /// Returns each pixel's unit normal in world space, or zero where nothing is opaque. Normals are reconstructed from
    /// depth, unless the camera has a `NormalPrepass`. Returns `None` when [`Self::depth`] does.
    pub fn normals(&mut self) -> Option<Texture> {
        self.warn_if_2d();
        let ((camera, origins), depth) = (self.camera(), self.depth_if(Reads::DepthAndNormals)?);
        let normals = self.graph.view.prepass_normals;
        let entry_point = normals.map_or("derive_normals", |_| "copy_normals");
        let pass = self.pass_of(SHADER, entry_point, &camera);
        let pass = pass.read_all([origins, depth, normals.unwrap_or(depth)]);
        Some(pass.write_reduced(1, TextureFormat::Rgba16Float))
    }

    /// Returns the uniform and the `origins` texture that the functions of `camera.wgsl` take.
    pub fn camera(&self) -> (CameraUniform, Texture) {
        let view = &self.graph.view;
        let [first, end] =
            [view.drawn.xy(), view.drawn.xy() + view.drawn.zw()].map(|it| (it - 0.5).ceil());
        let uniform = CameraUniform {
            view_from_clip: self.view.clip_from_view.inverse(),
            clip_from_view: self.view.clip_from_view,
            world_from_view: self.view.world_from_view.to_matrix(),
            viewport: view.shown.as_vec4(),
            main_pass: (first, (end - first).max(Vec2::ONE)).into(),
            depth_origin: view.drawn.xy(),
            depth_scale: view.drawn.zw() / self.size().as_vec2(),
            enlarging: match (view.has_canvas, view.needs.keeps_samples) {
                (false, _) => 0,
                (true, true) => 1,
                (true, false) => 2,
            },
            fog: view.fog,
            is_bent: self.origins.is_some().into(),
            space: match view.space {
                CompositingSpace::Linear => 0,
                CompositingSpace::Srgb => 1,
                CompositingSpace::Oklab => 2,
            },
            least_alpha: view.is_opaque.into(),
        };
        // Without distortion this binding is only a placeholder. Binding the copy of a canvas would
        // force that copy to be drawn.
        let unread = match view.has_canvas {
            true => Texture::PICTURE,
            false => self.scene,
        };
        (uniform, self.origins.unwrap_or(unread))
    }

    /// Whether the camera is 2D.
    pub fn is_2d(&self) -> bool {
        self.graph.view.is_2d
    }

    fn warn_if_2d(&self) {
        if self.is_2d() {
            let name = self.effect.settings.reflect_short_type_path();
            warn_once!("{name} gets no depth or normals from a 2D camera");
        }
    }

    /// Whether an earlier effect has distorted the picture, as a lens does.
    pub fn is_bent(&self) -> bool {
        self.origins.is_some()
    }

    /// Returns the camera's raw depth buffer, which saves a copy for an effect that reads few pixels.
    pub fn camera_depth(&self) -> Option<Texture> {
        self.depth_if(Reads::Depth)
    }

    fn depth_if(&self, need: Reads) -> Option<Texture> {
        if self.effect.reads < need {
            let name = self.effect.settings.reflect_short_type_path();
            warn_once!("{name} gets no depth or normals: its `reads` must return Reads::{need:?}");
        }
        (self.effect.reads >= need && self.graph.view.needs.depth).then_some(Texture::DEPTH)
    }

    /// Returns a layer that [`PostEffect::layers`](crate::effect::PostEffect::layers) requested, as large as the
    /// picture, except for `Layer::Anchors`. Returns `None` while nothing in view is drawn into that layer.
    pub fn layer(&mut self, layer: Layer) -> Option<Texture> {
        use TextureFormat::*;
        let layers = self.graph.layers;
        Some(match layer {
            Layer::Ids => self.crop("copy_numbers", layers.ids?, Rg16Uint),
            Layer::Tags => self.crop("copy", layers.tags?, R8Unorm),
            Layer::Highlighted => self.crop("cover", layers.highlighted?, R8Unorm),
            Layer::Veil => self.crop("cover", layers.veil?, R8Unorm),
            Layer::Wires(_) => self.crop("copy", layers.wires?, Rg8Unorm),
            Layer::Anchors => layers.anchors?,
        })
    }

    pub(super) fn crop(
        &mut self,
        entry_point: &'static str,
        layer: Texture,
        format: TextureFormat,
    ) -> Texture {
        let (camera, origins) = self.camera();
        self.pass_of(LAYER, entry_point, &camera)
            .read_all([origins, layer])
            .write_reduced(1, format)
    }

    /// Copies the viewport into an sRGB-encoded texture, so that effects cannot read another viewport's pixels.
    pub(super) fn copy_in(&mut self) -> Texture {
        let (camera, _) = self.camera();
        self.pass_of(SHADER, "copy_in", &camera)
            .read(Texture::PICTURE)
            .write_picture()
    }

    /// Returns the camera's own texture if `picture` is only a copy of it, so that an effect that reads each pixel at
    /// most once can skip the copy. Read the result with `camera_color` of `camera.wgsl`.
    pub fn uncopied(&self, picture: Texture) -> Option<Texture> {
        (picture == self.passes[0].output).then_some(Texture::PICTURE)
    }

    /// Returns the low-resolution scene, if `picture` was upscaled from one texel per square of `step` pixels.
    /// Downsampling `picture` again would blur it.
    pub fn unenlarged(&mut self, picture: Texture, step: u32) -> Option<Texture> {
        let (view, (camera, _)) = (self.graph.view, self.camera());
        let fits = view.has_canvas && view.main_pass_size == self.reduced_size(step);
        let canvas = self.uncopied(picture)?;
        let small = self.only_if(fits, picture, |plan| {
            let pass = plan.pass_of(SHADER, "copy_canvas", &camera).read(canvas);
            pass.write_reduced(step, PICTURE_FORMAT)
        });
        fits.then_some(small)
    }

    pub(super) fn copy_out(&mut self, picture: Texture) {
        let (camera, _) = self.camera();
        let (origin, space) = (camera.viewport.xy(), camera.space);
        self.pass_of(OUTPUT, "to_camera", &OutputUniform { origin, space })
            .bindings_from(32)
            .recolor_to_camera(picture);
    }

    /// Draws each pixel's own UV coordinates.
    pub(super) fn coordinates(&mut self) -> Texture {
        let (camera, _) = self.camera();
        self.pass_of(SHADER, "coordinates", &camera).write_picture()
    }
}
