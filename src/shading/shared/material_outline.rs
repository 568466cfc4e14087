//! The outline that `Toon` and `MToon` share.

use bevy::{prelude::*, render::render_resource::ShaderType};

/// An outline that is a part of a material, as a character's is: an artist can paint its width,
/// and its colour can follow the lit surface.
///
/// It is the mesh pushed out along its own normals, so it opens at a hard edge. For any other mesh,
/// and for any lighting model, there is [`MeshOutline`](crate::MeshOutline).
#[derive(Reflect, Clone, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct MaterialOutline {
    /// The line's colour. Default a dark, warm grey.
    pub color: Color,
    /// At 1, `color` multiplies the surface's lit colour, so that skin gets a brown line and
    /// blue hair a blue one. 0 to 1, default 1.
    #[reflect(@0.0..=1.0_f32)]
    pub follow_surface: f32,
    /// The width, in `unit`s. 0 to 100, default 0.25.
    #[reflect(@0.0..=100.0_f32)]
    pub width: f32,
    /// What the width is measured in. Default `Vh`.
    pub unit: OutlineUnit,
    /// Its green multiplies the width, at each vertex. Default none.
    pub width_texture: Option<Handle<Image>>,
    /// Whether the alpha of the vertex colours multiplies the width. They then do not colour the
    /// surface. Default false.
    pub width_from_vertices: bool,
}

/// What a [`MaterialOutline`]'s width is measured in.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum OutlineUnit {
    /// Hundredths of the viewport's height: the same width near and far.
    #[default]
    Vh,
    /// Hundredths of a world unit, whatever the mesh's scale.
    Centimeters,
}

impl Default for MaterialOutline {
    fn default() -> Self {
        Self {
            color: Color::srgb(0.45, 0.33, 0.36),
            follow_surface: 1.0,
            width: 0.25,
            unit: default(),
            width_texture: None,
            width_from_vertices: false,
        }
    }
}

impl MaterialOutline {
    pub(crate) fn def(outline: Option<&Self>) -> Option<&'static str> {
        outline?
            .width_from_vertices
            .then_some("WIDTH_FROM_VERTICES")
    }

    pub(crate) fn map(outline: Option<&Self>) -> (&'static str, Option<&Handle<Image>>) {
        (
            "WIDTH_TEXTURE",
            outline.and_then(|it| it.width_texture.as_ref()),
        )
    }
}

/// As `material_outline.wgsl` declares `Outline`.
#[derive(ShaderType, Default)]
pub(crate) struct OutlineUniform {
    color: Vec3,
    follow_surface: f32,
    widths: Vec4,
}

impl From<&MaterialOutline> for OutlineUniform {
    fn from(outline: &MaterialOutline) -> Self {
        let unit = match outline.unit {
            OutlineUnit::Centimeters => Vec4::X,
            OutlineUnit::Vh => Vec4::Y,
        };
        Self {
            color: outline.color.to_linear().to_vec3(),
            follow_surface: outline.follow_surface,
            widths: unit * outline.width / 100.0,
        }
    }
}
