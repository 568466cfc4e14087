//! The outline that `Toon` and `MToon` share.

use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::shading::model::ModelInputs;

/// An outline that is a part of a material, as a character's is: an artist can paint its width,
/// and its colour can follow the lit surface.
///
/// It is an inverted hull, extruded along the mesh's own normals, so it splits at hard edges. For
/// meshes with those, and for any lighting model, use [`MeshOutline`](crate::MeshOutline).
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct MaterialOutline {
    /// The line's colour. Default a dark, warm grey.
    #[default(Color::srgb(0.45, 0.33, 0.36))]
    pub color: Color,
    /// At 1, `color` multiplies the surface's lit colour, so that skin gets a brown line and
    /// blue hair a blue one. 0 to 1, default 1.
    #[reflect(@0.0..=1.0_f32)]
    #[default(1.0)]
    pub follow_surface: f32,
    /// The width, in `unit`s. 0 to 100, default 0.25.
    #[reflect(@0.0..=100.0_f32)]
    #[default(0.25)]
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

impl MaterialOutline {
    /// Gives a model this outline, or none. The two parameters that it adds are for `read_outline`.
    pub fn add_to(outline: Option<&Self>, mut inputs: ModelInputs) -> ModelInputs {
        let Some(outline) = outline else {
            inputs.parameters.extend([Vec4::ZERO; 2]);
            return inputs;
        };
        let unit = match outline.unit {
            OutlineUnit::Centimeters => Vec4::X,
            OutlineUnit::Vh => Vec4::Y,
        };
        let color = (outline.color.to_linear().to_vec3()).extend(outline.follow_surface);
        (inputs.parameters).extend([color, unit * outline.width / 100.0]);
        inputs.has_outline = true;
        (inputs.with_def("WIDTH_FROM_VERTICES", outline.width_from_vertices))
            .with_map("WIDTH_TEXTURE", outline.width_texture.as_ref())
    }
}
