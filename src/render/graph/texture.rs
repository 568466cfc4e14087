//! A graph's transient textures. They are allocated when all passes are known, and textures whose lifetimes do not
//! overlap share memory.

use std::sync::{Arc, atomic::AtomicBool};

use bevy::{
    core_pipeline::{
        core_3d::CORE_3D_DEPTH_FORMAT,
        prepass::{MOTION_VECTOR_PREPASS_FORMAT, NORMAL_PREPASS_FORMAT},
    },
    prelude::*,
    render::render_resource::{TextureFormat, TextureView},
};
use smart_default::SmartDefault;

use super::Graph;

/// A handle to a texture that a pass reads or writes. It is valid for one frame of one camera.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Texture(pub(super) Source);

/// The camera's own textures are named symbolically, and looked up when the pass is recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Color,
    Picture,
    Shown,
    Spare,
    Depth,
    Normals,
    PrepassDepth,
    Motion,
    /// An index into [`Graph::textures`].
    Own(usize),
}

impl Texture {
    /// The main pass's colour attachment, which is multisampled under MSAA.
    pub(crate) const COLOR: Self = Self(Source::Color);
    /// The camera's main texture after the main pass, with one sample and at full resolution.
    pub(crate) const PICTURE: Self = Self(Source::Picture);
    /// The full-size target of a camera that has a canvas. It can only be written.
    pub(super) const SHOWN: Self = Self(Source::Shown);
    pub(crate) const DEPTH: Self = Self(Source::Depth);
    pub(crate) const MOTION: Self = Self(Source::Motion);
    pub(super) const NORMALS: Self = Self(Source::Normals);
    pub(super) const PREPASS_DEPTH: Self = Self(Source::PrepassDepth);

    pub(crate) fn is_cameras(self) -> bool {
        self.own_index().is_none()
    }

    pub(super) fn own_index(self) -> Option<usize> {
        match self.0 {
            Source::Own(index) => Some(index),
            _ => None,
        }
    }
}

/// Textures that earlier passes have drawn for later ones. Each is as large as the camera's textures, and exists only
/// while something that it records is in view.
#[derive(Clone, Copy, Default)]
pub(crate) struct Layers {
    /// Object and material ids, in the format of `ids.wgsl`.
    pub ids: Option<Texture>,
    /// World-space normals, with normal maps applied. They are valid where alpha is 1.
    pub normals: Option<Texture>,
    pub tags: Option<Texture>,
    /// These three masks hold 1 minus the coverage of such meshes.
    pub unfiltered: Option<Texture>,
    pub highlighted: Option<Texture>,
    pub veil: Option<Texture>,
    /// Alpha is the coverage of `Unfiltered` sprites.
    pub sprites: Option<Texture>,
    /// Rest positions, in the format of `rest.wgsl`. This layer has a reduced resolution.
    pub anchors: Option<Texture>,
    /// Geometry thinner than a block: in red its line's strength, and in green whether the line is steep.
    pub wires: Option<Texture>,
    /// Lines that have yet to be composited onto the scene.
    pub ink: Option<Texture>,
    /// Highlights that have yet to be distorted along with the scene.
    pub highlights: Option<Texture>,
}

#[derive(SmartDefault)]
pub(super) struct Allocation {
    pub size: UVec2,
    #[default(TextureFormat::Rgba8Unorm)]
    pub format: TextureFormat,
    #[default(1)]
    pub samples: u32,
    /// Whether the texture has an MSAA resolve target, which shaders read instead.
    pub resolves: bool,
    /// Texels per main-pass pixel along an axis. `None` if the camera's viewport does not apply to the texture.
    #[default(Some(1))]
    pub scale: Option<u32>,
    #[default(LinearRgba::NONE)]
    pub clear: LinearRgba,
    /// The cache key of a texture that is drawn once and kept across frames.
    pub name: Option<Vec<u8>>,
    pub is_drawn: Option<Arc<AtomicBool>>,
    /// The attachment, followed by its resolve target if it has one.
    pub views: Vec<TextureView>,
}

impl Graph {
    fn add(&mut self, format: TextureFormat, adjust: impl FnOnce(&mut Allocation)) -> Texture {
        let mut new = Allocation::default();
        (new.size, new.format) = (self.view.size, format);
        adjust(&mut new);
        self.textures.push(new);
        Texture(Source::Own(self.textures.len() - 1))
    }

    /// A texture as large as the camera's, with this many samples. Shaders read it resolved.
    pub fn layer(&mut self, format: TextureFormat, samples: u32) -> Texture {
        self.add(format, |it| {
            (it.samples, it.resolves) = (samples, samples > 1)
        })
    }

    /// Like `layer`, but not resolved: shaders read the individual samples.
    pub fn samples(&mut self, format: TextureFormat, samples: u32) -> Texture {
        self.add(format, |it| it.samples = samples)
    }

    /// A texture with four readable samples per pixel on any device. Where MSAA samples cannot be read, it is twice the
    /// size instead, or has one sample if that would be too large.
    pub fn four_samples(&mut self, format: TextureFormat) -> Texture {
        let view = self.view;
        let scale = (view.largest_texture / view.size.max_element()).clamp(1, 2);
        match view.can_read_samples {
            true => self.samples(format, 4),
            false => self.add(format, |it| {
                (it.size, it.scale) = (scale * it.size, Some(scale))
            }),
        }
    }

    /// A one-channel layer that is cleared to 1.
    pub fn mask(&mut self) -> Texture {
        let mask = self.layer(TextureFormat::R8Unorm, self.view.samples);
        self.clear_to(mask, LinearRgba::WHITE)
    }

    pub fn clear_to(&mut self, texture: Texture, color: LinearRgba) -> Texture {
        if let Source::Own(index) = texture.0 {
            self.textures[index].clear = color;
        }
        texture
    }

    /// A texture of any size, drawn with no viewport. With a name, it is drawn once and kept while every frame uses it.
    pub fn sized(&mut self, size: UVec2, format: TextureFormat, name: Option<Vec<u8>>) -> Texture {
        self.add(format, |it| {
            (it.size, it.scale, it.name) = (size, None, name)
        })
    }

    /// One texel for each square of `step` pixels of the picture.
    pub fn reduced(&mut self, step: u32, format: TextureFormat) -> Texture {
        self.sized(self.view.reduced_size(step), format, None)
    }

    /// Imports an external texture, which the graph does not allocate.
    pub fn given(&mut self, view: &TextureView) -> Texture {
        let is_it = |it: &Allocation| it.views.first().is_some_and(|it| it.id() == view.id());
        match self.textures.iter().position(is_it) {
            Some(index) => Texture(Source::Own(index)),
            None => self.add(view.texture().format(), |it| it.views.push(view.clone())),
        }
    }

    /// Like `given`, but the texture has its own size and a pass draws to all of it, with no viewport.
    pub fn given_whole(&mut self, view: &TextureView) -> Texture {
        let own = view.texture();
        self.add(own.format(), |it| {
            (it.size, it.scale) = (uvec2(own.width(), own.height()), None);
            it.views.push(view.clone());
        })
    }

    /// A scratch target for one pass to write and the next few of its stage to read. It is Bevy's other main texture,
    /// which costs no memory, if the camera fills its target and the format has four channels.
    pub fn spare(&mut self, otherwise: TextureFormat) -> Texture {
        use TextureFormat::*;
        let fits = matches!(self.view.format, Rgba8Unorm | Rgba8UnormSrgb | Rgba16Float);
        match fits && self.view.fills_target() {
            true => Texture(Source::Spare),
            false => self.layer(otherwise, 1),
        }
    }

    pub(super) fn allocation(&self, texture: Texture) -> Option<&Allocation> {
        self.textures.get(texture.own_index()?)
    }

    pub fn size_of(&self, texture: Texture) -> UVec2 {
        self.allocation(texture)
            .map_or(self.view.size, |it| it.size)
    }

    /// The texture's format, and its sample count as an attachment.
    pub fn format_of(&self, texture: Texture) -> (TextureFormat, u32) {
        let view = &self.view;
        match texture.0 {
            Source::Color => (view.format, view.samples),
            Source::Picture | Source::Shown | Source::Spare => (view.format, 1),
            Source::Depth | Source::PrepassDepth => (CORE_3D_DEPTH_FORMAT, view.samples),
            Source::Normals => (NORMAL_PREPASS_FORMAT, view.samples),
            Source::Motion => (MOTION_VECTOR_PREPASS_FORMAT, view.samples),
            Source::Own(index) => (self.textures[index].format, self.textures[index].samples),
        }
    }

    /// The viewport (origin and size) of a pass that draws to the texture, or `None` for the whole texture.
    pub fn viewport_of(&self, texture: Texture) -> Option<Vec4> {
        let view = &self.view;
        let size = match texture {
            Texture::SHOWN => return Some(view.shown.as_vec4()),
            Texture::PICTURE => view.viewport.zw(),
            _ => view.main_pass_size,
        };
        let scale = self.allocation(texture).map_or(Some(1), |it| it.scale)?;
        Some((UVec4::from((view.viewport.xy(), size)) * scale).as_vec4())
    }
}
