//! Passes between the camera's own textures, which other viewports share, and the picture.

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

/// As `camera.wgsl` declares it.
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
        Some((pass.read_all([origins, depth])).write_reduced(1, TextureFormat::R32Float))
    }

    /// For each pixel of the picture, the unit normal in world space, or zero where there is
    /// nothing opaque. They are worked out from depth, unless the camera has a `NormalPrepass`. It is `None` as [`Self::depth`] is.
    pub fn normals(&mut self) -> Option<Texture> {
        self.warn_if_2d();
        let ((camera, origins), depth) = (self.camera(), self.depth_if(Reads::DepthAndNormals)?);
        let normals = self.graph.view.prepass_normals;
        let entry_point = normals.map_or("derive_normals", |_| "copy_normals");
        let pass = self.pass_of(SHADER, entry_point, &camera);
        let pass = pass.read_all([origins, depth, normals.unwrap_or(depth)]);
        Some(pass.write_reduced(1, TextureFormat::Rgba16Float))
    }

    /// The uniform and the texture that `camera.wgsl` takes.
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
        // Any texture will do, but the copy of a canvas may be needed for nothing else.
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

    /// Whether an effect before this one has moved the pixels.
    pub fn is_bent(&self) -> bool {
        self.origins.is_some()
    }

    /// The depth buffer as it is, for an effect that reads few of its pixels.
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

    /// One of those that [`PostEffect::layers`](crate::effect::PostEffect::layers) has asked for, as large as
    /// the picture. It is `None` while nothing in view is drawn into it.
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

    /// Effects work on encoded colour, and on the viewport alone, so they cannot reach into another.
    pub(super) fn copy_in(&mut self) -> Texture {
        let (camera, _) = self.camera();
        self.pass_of(SHADER, "copy_in", &camera)
            .read(Texture::PICTURE)
            .write_picture()
    }

    /// For an effect that reads each pixel once at most: the camera's own texture, if `picture` is no
    /// more than a copy of that. Read it with `camera_color` of `camera.wgsl`.
    pub fn uncopied(&self, picture: Texture) -> Option<Texture> {
        (picture == self.passes[0].output).then_some(Texture::PICTURE)
    }

    /// `picture` with one texel for each square of `step` pixels, if it was enlarged from just that.
    /// To shrink it again would blur it.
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

    /// A picture of each pixel's own place.
    pub(super) fn coordinates(&mut self) -> Texture {
        let (camera, _) = self.camera();
        self.pass_of(SHADER, "coordinates", &camera).write_picture()
    }
}
