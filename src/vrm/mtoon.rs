//! Reads `VRMC_materials_mtoon`.

use bevy::{mesh::UvChannel, prelude::*};
use serde::Deserialize;
use serde_json::{Value, from_value, to_value};
use smart_default::SmartDefault;

use crate::shading::api::{
    MToon, MToonPlacements, MToonRim, MaterialOutline, OutlineUnit, TexturePlacement, UvAnimation,
};

pub(super) const NAME: &str = "VRMC_materials_mtoon";

/// The extension, with the defaults of its schema.
#[derive(Deserialize, SmartDefault)]
#[serde(rename_all = "camelCase", default)]
pub(super) struct Extension {
    pub transparent_with_z_write: bool,
    pub render_queue_offset_number: i32,
    #[default([1.0; 3])]
    pub shade_color_factor: [f32; 3],
    pub shade_multiply_texture: Option<Texture>,
    pub shading_shift_factor: f32,
    pub shading_shift_texture: Option<Texture>,
    #[default(0.9)]
    pub shading_toony_factor: f32,
    #[default(0.9)]
    pub gi_equalization_factor: f32,
    #[default([1.0; 3])]
    pub matcap_factor: [f32; 3],
    pub matcap_texture: Option<Texture>,
    pub parametric_rim_color_factor: [f32; 3],
    #[default(5.0)]
    pub parametric_rim_fresnel_power_factor: f32,
    pub parametric_rim_lift_factor: f32,
    pub rim_multiply_texture: Option<Texture>,
    #[default(1.0)]
    pub rim_lighting_mix_factor: f32,
    #[default(WidthMode::None)]
    pub outline_width_mode: WidthMode,
    pub outline_width_factor: f32,
    pub outline_width_multiply_texture: Option<Texture>,
    pub outline_color_factor: [f32; 3],
    #[default(1.0)]
    pub outline_lighting_mix_factor: f32,
    pub uv_animation_mask_texture: Option<Texture>,
    pub uv_animation_scroll_x_speed_factor: f32,
    pub uv_animation_scroll_y_speed_factor: f32,
    pub uv_animation_rotation_speed_factor: f32,
    /// This field and the next come from the glTF material, not from the extension.
    #[serde(skip)]
    pub emissive_texture: Option<Texture>,
    #[serde(skip)]
    pub normal_texture: Option<Texture>,
}

#[derive(Deserialize, Clone, Copy)]
#[serde(rename_all = "camelCase")]
pub(super) enum WidthMode {
    None,
    WorldCoordinates,
    ScreenCoordinates,
}

#[derive(Deserialize, Clone, Copy, Default)]
#[serde(rename_all = "camelCase", default)]
pub(super) struct Texture {
    index: usize,
    tex_coord: u32,
    scale: Option<f32>,
    /// `None`, as from a VRM 0.x, means that the texture uses the base colour's UV transform.
    #[serde(default = "no_extensions")]
    extensions: Option<TextureExtensions>,
}

fn no_extensions() -> Option<TextureExtensions> {
    Some(default())
}

#[derive(Deserialize, Clone, Copy, Default)]
struct TextureExtensions {
    #[serde(rename = "KHR_texture_transform", default)]
    transform: TextureTransform,
}

#[derive(Deserialize, Clone, Copy, Default)]
#[serde(rename_all = "camelCase", default)]
struct TextureTransform {
    offset: [f32; 2],
    rotation: f32,
    scale: Option<[f32; 2]>,
    tex_coord: Option<u32>,
}

impl Texture {
    pub fn like_base(index: usize, scale: Option<f32>) -> Self {
        Self {
            index,
            scale,
            ..default()
        }
    }

    pub fn image(&self, images: &[Handle<Image>]) -> Result<Handle<Image>, String> {
        let (index, count) = (self.index, images.len());
        let missing = || format!("it has texture {index}, but the file has {count}");
        images.get(index).cloned().ok_or_else(missing)
    }

    fn placement(&self) -> Option<TexturePlacement> {
        let transform = &self.extensions.as_ref()?.transform;
        Some(TexturePlacement {
            channel: match transform.tex_coord.unwrap_or(self.tex_coord) {
                0 => UvChannel::Uv0,
                _ => UvChannel::Uv1,
            },
            scale: transform.scale.map_or(Vec2::ONE, Vec2::from),
            rotation: transform.rotation,
            offset: transform.offset.into(),
        })
    }
}

impl Extension {
    pub fn read(extension: &Value, owner: &gltf::json::Material) -> serde_json::Result<Self> {
        Ok(Self {
            emissive_texture: from_value(to_value(&owner.emissive_texture)?)?,
            normal_texture: from_value(to_value(&owner.normal_texture)?)?,
            ..Self::deserialize(extension)?
        })
    }

    /// `images` are the file's textures.
    pub fn into_model(self, alpha: AlphaMode, images: &[Handle<Image>]) -> Result<MToon, String> {
        let color = |[red, green, blue]: [f32; 3]| Color::linear_rgb(red, green, blue);
        let image = |texture: Option<Texture>| texture.map(|it| it.image(images)).transpose();
        let placement = |texture: Option<Texture>| texture?.placement();
        let scale = |texture: Option<Texture>| texture.and_then(|it| it.scale).unwrap_or(1.0);

        let outline = |unit| {
            Ok::<_, String>(MaterialOutline {
                color: color(self.outline_color_factor),
                follow_surface: self.outline_lighting_mix_factor,
                width: self.outline_width_factor * 100.0,
                unit,
                width_texture: image(self.outline_width_multiply_texture)?,
                ..default()
            })
        };
        let animation = UvAnimation {
            scroll: vec2(
                self.uv_animation_scroll_x_speed_factor,
                self.uv_animation_scroll_y_speed_factor,
            ),
            rotation: self.uv_animation_rotation_speed_factor,
            mask: image(self.uv_animation_mask_texture)?,
        };
        let (is_blended, order) = (alpha == AlphaMode::Blend, self.render_queue_offset_number);
        Ok(MToon {
            shade: color(self.shade_color_factor),
            shade_texture: image(self.shade_multiply_texture)?,
            shade_follows_base: false,
            shift: self.shading_shift_factor,
            shift_texture: image(self.shading_shift_texture)?,
            shift_scale: scale(self.shading_shift_texture),
            toony: self.shading_toony_factor,
            flatten_ambient: self.gi_equalization_factor,
            normal_scale: scale(self.normal_texture),
            matcap: image(self.matcap_texture)?,
            matcap_color: color(self.matcap_factor),
            rim: MToonRim {
                color: color(self.parametric_rim_color_factor),
                power: self.parametric_rim_fresnel_power_factor,
                // Values beyond this range look the same.
                lift: self.parametric_rim_lift_factor.clamp(-10.0, 10.0),
                texture: image(self.rim_multiply_texture)?,
                follow_light: self.rim_lighting_mix_factor,
            },
            outline: match self.outline_width_mode {
                WidthMode::WorldCoordinates => Some(outline(OutlineUnit::Centimeters)?),
                WidthMode::ScreenCoordinates => Some(outline(OutlineUnit::Vh)?),
                WidthMode::None => None,
            }
            .filter(|outline| outline.width > 0.0),
            uv_animation: Some(animation)
                .filter(|it| it.scroll != Vec2::ZERO || it.rotation != 0.0),
            placements: MToonPlacements {
                shade: placement(self.shade_multiply_texture),
                shift: placement(self.shading_shift_texture),
                rim: placement(self.rim_multiply_texture),
                emissive: placement(self.emissive_texture),
                normal: placement(self.normal_texture),
                width: placement(self.outline_width_multiply_texture),
                mask: placement(self.uv_animation_mask_texture),
            },
            writes_depth: is_blended && self.transparent_with_z_write,
            render_order: if is_blended { order } else { 0 },
            ..default()
        })
    }
}
