//! Turns the materials of a VRM 0.x into those of 1.0, with the conversions that UniVRM makes.

use core::f32::consts::TAU;
use std::collections::{BTreeMap, BTreeSet};

use bevy::{math::Affine2, prelude::*, render::render_resource::Face};
use serde::Deserialize;

use super::mtoon::{Extension, Texture, WidthMode};

/// The root-level `VRM` extension of a 0.x file.
#[derive(Deserialize, Clone, Default)]
#[serde(rename_all = "camelCase", default)]
pub(super) struct OldVrm {
    exporter_version: String,
    /// One for each of the glTF's materials.
    pub material_properties: Vec<Properties>,
}

/// A material's Unity shader name and properties.
#[derive(Deserialize, Clone, Default)]
#[serde(rename_all = "camelCase", default)]
pub(super) struct Properties {
    shader: String,
    render_queue: i64,
    float_properties: BTreeMap<String, Option<f32>>,
    vector_properties: BTreeMap<String, Vec<f32>>,
    texture_properties: BTreeMap<String, i64>,
}

const CUT_OUT: f32 = 1.0;
const BLENDED: f32 = 2.0;
const BLENDED_WITH_DEPTH: f32 = 3.0;

impl Properties {
    /// Whether this is MToon or an unlit shader. Materials with other shaders use their glTF definition.
    pub fn is_known(&self) -> bool {
        self.shader == "VRM/MToon" || self.is_unlit()
    }

    /// `VRM/UnlitTexture` and its kin, and `UniGLTF/UniUnlit`.
    pub fn is_unlit(&self) -> bool {
        self.shader.starts_with("VRM/Unlit") || self.shader == "UniGLTF/UniUnlit"
    }

    /// The blend mode, in MToon's numbering. The oldest unlit shaders give it in their names instead.
    fn blend_mode(&self) -> f32 {
        match self.shader.as_str() {
            "VRM/UnlitCutout" => CUT_OUT,
            "VRM/UnlitTransparent" => BLENDED,
            "VRM/UnlitTransparentZWrite" => BLENDED_WITH_DEPTH,
            _ => self.number("_BlendMode", 0.0),
        }
    }

    fn number(&self, name: &str, default: f32) -> f32 {
        let number = self.float_properties.get(name);
        number.copied().flatten().unwrap_or(default)
    }

    fn vector(&self, name: &str) -> Option<Vec4> {
        let parts = self.vector_properties.get(name)?;
        parts.first_chunk().copied().map(Vec4::from_array)
    }

    fn color(&self, name: &str, default: Vec4) -> LinearRgba {
        Srgba::from_vec4(self.vector(name).unwrap_or(default)).into()
    }

    fn texture(&self, name: &str) -> Option<Texture> {
        let index = usize::try_from(*self.texture_properties.get(name)?).ok()?;
        Some(Texture::like_base(index, None))
    }

    /// Writes these properties over `base`, since the glTF material is only a fallback for other viewers.
    pub fn overwrite(
        &self,
        base: &mut StandardMaterial,
        is_mirrored: bool,
        images: &[Handle<Image>],
    ) -> Result<(), String> {
        let image = |name| self.texture(name).map(|it| it.image(images)).transpose();
        base.base_color = self.color("_Color", Vec4::ONE).into();
        base.base_color_texture = image("_MainTex")?;
        base.emissive =
            LinearRgba::from_vec3(self.vector("_EmissionColor").unwrap_or_default().xyz());
        base.emissive_texture = image("_EmissionMap")?;
        if let Some([x, y, width, height]) = self.vector("_MainTex").map(<[f32; 4]>::from) {
            // Unity's V runs upwards.
            let offset = vec2(x, 1.0 - height - y);
            base.uv_transform =
                Affine2::from_scale_angle_translation(vec2(width, height), 0.0, offset);
        }
        base.alpha_mode = match self.blend_mode() {
            CUT_OUT => AlphaMode::Mask(self.number("_Cutoff", 0.5)),
            BLENDED | BLENDED_WITH_DEPTH => AlphaMode::Blend,
            _ => AlphaMode::Opaque,
        };
        base.double_sided = self.number("_CullMode", 2.0) != 2.0;
        base.cull_mode =
            (!base.double_sided).then_some(if is_mirrored { Face::Front } else { Face::Back });
        Ok(())
    }
}

impl OldVrm {
    pub fn extension(&self, old: &Properties) -> Extension {
        let color = |name, default| old.color(name, default).to_f32_array_no_alpha();
        // The shade ends at one value of N·L, and the light is full at another.
        let dark = old.number("_ShadeShift", 0.0);
        let light = 1.0.lerp(dark, old.number("_ShadeToony", 0.9));
        let (outline_width_mode, unit) = match old.number("_OutlineWidthMode", 0.0) {
            1.0 => (WidthMode::WorldCoordinates, 0.01),
            2.0 => (WidthMode::ScreenCoordinates, 0.005),
            _ => (WidthMode::None, 0.0),
        };
        Extension {
            transparent_with_z_write: old.blend_mode() == BLENDED_WITH_DEPTH,
            render_queue_offset_number: self.order_of(old),
            shade_color_factor: color("_ShadeColor", vec4(0.97, 0.81, 0.86, 1.0)),
            shade_multiply_texture: old.texture("_ShadeTexture").or(old.texture("_MainTex")),
            shading_shift_factor: (-(dark + light) / 2.0).clamp(-1.0, 1.0),
            shading_toony_factor: (1.0 - (light - dark) / 2.0).clamp(0.0, 1.0),
            gi_equalization_factor: (1.0 - old.number("_IndirectLightIntensity", 0.1))
                .clamp(0.0, 1.0),
            matcap_texture: old.texture("_SphereAdd"),
            parametric_rim_color_factor: color("_RimColor", Vec4::ZERO),
            parametric_rim_fresnel_power_factor: old.number("_RimFresnelPower", 1.0),
            parametric_rim_lift_factor: old.number("_RimLift", 0.0),
            rim_multiply_texture: old.texture("_RimTexture"),
            outline_width_mode,
            outline_width_factor: old.number("_OutlineWidth", 0.5) * unit,
            outline_width_multiply_texture: old.texture("_OutlineWidthTexture"),
            outline_color_factor: color("_OutlineColor", Vec4::ZERO),
            outline_lighting_mix_factor: old.number("_OutlineColorMode", 0.0).min(1.0)
                * old.number("_OutlineLightingMix", 1.0),
            uv_animation_mask_texture: old.texture("_UvAnimMaskTexture"),
            uv_animation_scroll_x_speed_factor: old.number("_UvAnimScrollX", 0.0),
            uv_animation_scroll_y_speed_factor: -old.number("_UvAnimScrollY", 0.0),
            uv_animation_rotation_speed_factor: old.number("_UvAnimRotation", 0.0) * TAU,
            normal_texture: Some(Texture::like_base(0, Some(old.number("_BumpScale", 1.0)))),
            ..default()
        }
    }

    /// Ranks the render queue among materials of the same blend mode: 0 to 9 with depth writes, and -9 to 0 without.
    fn order_of(&self, material: &Properties) -> i32 {
        let mode = material.blend_mode();
        let alike =
            (self.material_properties.iter()).filter(|it| it.is_known() && it.blend_mode() == mode);
        let queues = BTreeSet::from_iter(alike.map(|it| it.render_queue));
        match mode {
            BLENDED_WITH_DEPTH => queues.range(..material.render_queue).take(9).count() as i32,
            _ => 1 - queues.range(material.render_queue..).take(10).count() as i32,
        }
    }

    /// Before 0.107, UniVRM wrote the emission of plain glTF materials in Unity's gamma.
    pub fn linear_emission(&self, emissive: LinearRgba) -> LinearRgba {
        let version = self.exporter_version.strip_prefix("UniVRM-0.");
        let minor = version.and_then(|it| it.split('.').next()?.parse::<u32>().ok());
        if minor.is_none_or(|minor| minor >= 107) {
            return emissive;
        }
        let decode = |it: f32| match it {
            ..=1.0 => Srgba::gamma_function(it),
            _ => it.powf(2.2),
        };
        LinearRgba::from_vec3(emissive.to_vec3().map(decode))
    }
}
