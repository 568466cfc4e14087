//! Cel shading.

mod marks;
mod painted;
mod settings;

use bevy::{prelude::*, shader::load_shader_library};

pub use self::{
    marks::{MarkPattern, ToonMarks},
    painted::{ToonFace, ToonGradient, ToonHair, ToonSecondShade},
    settings::{BandRounding, HighlightShape, Toon, ToonHighlight, ToonRim},
};
use crate::{MaterialOutline, model::*};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "marks.wgsl");
}

/// The index of the first ramp colour in the parameters. Must match `toon.wgsl`.
const FIRST_OF_RAMP: usize = 18;
const MAX_RAMP_COLORS: usize = 16;

impl LightingModel for Toon {
    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/shading/models/toon/toon.wgsl".into()
    }

    fn inputs(&self, scale_factor: f32) -> ModelInputs {
        let (highlight, rim) = (&self.highlight, &self.rim);
        let second = self.second_shade.clone().unwrap_or_default();
        let hair = self.hair.clone().unwrap_or_default();
        let gradient = self.gradient.clone().unwrap_or_default();
        let face = self.face.clone().unwrap_or_default();
        let linear = |color: Color| color.to_linear().to_vec3();
        let count = self.ramp_colors.len();
        if count > MAX_RAMP_COLORS {
            warn_once!("Toon::ramp_colors has {count} colours; using the first {MAX_RAMP_COLORS}");
        }
        let ramp = &self.ramp_colors[..count.min(MAX_RAMP_COLORS)];
        let (shade, lit, bands) = match ramp.first().zip(ramp.last()) {
            Some((&first, &last)) => (first, last, ramp.len() as u32),
            None => (self.shade, self.lit, self.bands),
        };
        let parameters = [
            linear(shade).extend(bands as f32),
            linear(lit).extend(self.shift),
            linear(highlight.color).extend(highlight.steps as f32),
            linear(rim.color).extend(rim.start),
            vec4(
                self.softness,
                highlight.shininess,
                self.flatten_ambient,
                self.light_limit,
            ),
            vec4(
                (self.rounding == BandRounding::Up).into(),
                (highlight.shape == HighlightShape::BlinnPhong).into(),
                rim.lit_side_only.into(),
                self.shade_floor,
            ),
            linear(second.color).extend(second.start),
            linear(self.matcap_color).extend(if face.mirrored { -1.0 } else { 1.0 }),
            linear(hair.color).extend(hair.width),
            vec4(hair.offset, hair.jaggedness, hair.strands, gradient.bottom),
            linear(gradient.color).extend(gradient.top),
            vec4(
                self.adaptation,
                rim.width * scale_factor,
                self.flatten_lamps,
                0.0,
            ),
        ];
        let mut inputs = ModelInputs::new(parameters)
            .with_def("SECOND_SHADE", self.second_shade.is_some())
            .with_def("HARD_SHADOWS", true)
            .with_def("HAIR", self.hair.is_some())
            .with_def("GRADIENT", self.gradient.is_some())
            .with_def("NO_SHADOWS", !self.receives_shadows)
            .with_map("RAMP", self.ramp.as_ref())
            .with_map("FACE_MAP", face.map.as_ref())
            .with_map("SHADE_TEXTURE", self.shade_texture.as_ref());
        inputs.reads_pose = self.hair.is_some() || self.face.is_some() || self.gradient.is_some();
        inputs = MaterialOutline::add_to(self.outline.as_ref(), inputs);
        if let Some(marks) = &self.marks {
            inputs = marks.add_to(inputs, scale_factor);
        }
        if !ramp.is_empty() {
            // Padded to a fixed length, so that adding a colour does not compile a new pipeline.
            let colors = ramp.iter().map(|&it| linear(it).extend(0.0));
            inputs.parameters.resize(FIRST_OF_RAMP, Vec4::ZERO);
            inputs.parameters.extend(colors);
            (inputs.parameters).resize(FIRST_OF_RAMP + MAX_RAMP_COLORS, Vec4::ZERO);
        }
        inputs
            .with_def("RAMP_COLORS", !ramp.is_empty())
            .with_map("SHIFT_MAP", self.shift_map.as_ref())
            .with_map("MATCAP", self.matcap.as_ref())
    }
}
