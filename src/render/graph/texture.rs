//! The textures of a graph. They get their memory when all passes are known, and share it with
//! those that are not needed at the same time.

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

/// What a pass reads or writes, in one frame of one camera.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Texture(pub(super) Source);

/// The camera's own textures are known only as it is drawn.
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
    /// In [`Graph::textures`].
    Own(usize),
}

impl Texture {
    /// The camera's picture as the main pass draws it, with all its samples.
    pub(crate) const COLOR: Self = Self(Source::Color);
    /// The same afterwards, with one sample and at full resolution.
    pub(crate) const PICTURE: Self = Self(Source::Picture);
    /// The full-size picture of a camera that has a canvas. It can only be written.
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

/// What earlier passes have drawn for later ones. Each is as large as the camera's textures, and
/// is there only while something that it shows is in view.
#[derive(Clone, Copy, Default)]
pub(crate) struct Layers {
    /// As `ids.wgsl` reads them.
    pub ids: Option<Texture>,
    /// In the world, with normal maps, where alpha is 1.
    pub normals: Option<Texture>,
    pub tags: Option<Texture>,
    /// These three are 1 less the share of a pixel that such meshes cover.
    pub unfiltered: Option<Texture>,
    pub highlighted: Option<Texture>,
    pub veil: Option<Texture>,
    /// Its alpha is the share that `Unfiltered` sprites cover.
    pub sprites: Option<Texture>,
    /// As `rest.wgsl` reads them. This one is smaller.
    pub anchors: Option<Texture>,
    /// What is thinner than a block: in red its share of one, and in green whether it is steep.
    pub wires: Option<Texture>,
    /// Lines that have yet to be put on the picture.
    pub ink: Option<Texture>,
    /// Highlights that have yet to be bent with the picture.
    pub highlights: Option<Texture>,
}

#[derive(SmartDefault)]
pub(super) struct Allocation {
    pub size: UVec2,
    #[default(TextureFormat::Rgba8Unorm)]
    pub format: TextureFormat,
    #[default(1)]
    pub samples: u32,
    /// Whether its samples are averaged for those who read it.
    pub resolves: bool,
    /// Its pixels to one of the main pass. `None` if it does not have the layout of the camera's textures.
    #[default(Some(1))]
    pub scale: Option<u32>,
    #[default(LinearRgba::NONE)]
    pub clear: LinearRgba,
    /// What tells it from all others, if it is drawn once and kept.
    pub name: Option<Vec<u8>>,
    pub is_drawn: Option<Arc<AtomicBool>>,
    /// What is drawn to, and what that resolves to.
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

    /// As large as the camera's own, and drawn to with this many samples.
    pub fn layer(&mut self, format: TextureFormat, samples: u32) -> Texture {
        self.add(format, |it| {
            (it.samples, it.resolves) = (samples, samples > 1)
        })
    }

    /// The same, but a shader reads the samples one by one.
    pub fn samples(&mut self, format: TextureFormat, samples: u32) -> Texture {
        self.add(format, |it| it.samples = samples)
    }

    /// Four samples that any device can read: without MSAA, as a texture of twice the size. If that
    /// would be too large, it has one.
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

    /// A layer that is 1 until something covers it.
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

    /// One that is drawn whole. With a name, it is drawn once and kept for as long as every frame asks for it.
    pub fn sized(&mut self, size: UVec2, format: TextureFormat, name: Option<Vec<u8>>) -> Texture {
        self.add(format, |it| {
            (it.size, it.scale, it.name) = (size, None, name)
        })
    }

    /// One texel for each square of `step` pixels of the picture.
    pub fn reduced(&mut self, step: u32, format: TextureFormat) -> Texture {
        self.sized(self.view.reduced_size(step), format, None)
    }

    /// One that no pass draws.
    pub fn given(&mut self, view: &TextureView) -> Texture {
        let is_it = |it: &Allocation| it.views.first().is_some_and(|it| it.id() == view.id());
        match self.textures.iter().position(is_it) {
            Some(index) => Texture(Source::Own(index)),
            None => self.add(view.texture().format(), |it| it.views.push(view.clone())),
        }
    }

    /// The same, but a pass draws all of it.
    pub fn given_whole(&mut self, view: &TextureView) -> Texture {
        let own = view.texture();
        self.add(own.format(), |it| {
            (it.size, it.scale) = (uvec2(own.width(), own.height()), None);
            it.views.push(view.clone());
        })
    }

    /// For what one pass writes and the next few of its stage read: the twin that Bevy keeps of the
    /// picture, which costs no memory, if that can be spared and has four channels.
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

    /// Its format, and its number of samples when it is drawn to.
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

    /// The corner and the size of what a pass draws of it, if not all.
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
