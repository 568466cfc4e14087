mod settings;
mod user_art_maps;

use bevy::{
    ecs::system::{SystemParamItem, lifetimeless::SRes},
    prelude::*,
    render::{
        render_asset::RenderAssets, render_resource::*, renderer::RenderDevice, texture::GpuImage,
    },
    shader::load_shader_library,
};

pub use self::settings::{Hatching, HatchingMaterial, Strokes, TonalArtMap};
use self::user_art_maps::PackedArtMaps;
use crate::shading::{
    restyle::{ShaderVariant, material_extension},
    shared::{
        medium::MediumUniform,
        pixel_scale::{PixelScales, follow_pixel_scales},
    },
    textures::patterns::{self, PatternTextures},
};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "hatching.wgsl");
    load_shader_library!(app, "pen_strokes.wgsl");
    app.add_plugins((
        follow_pixel_scales::<HatchingMaterial>,
        user_art_maps::plugin,
    ));
}

material_extension!(
    Hatching,
    "hatching/hatching.wgsl",
    [vertex_shader, fragment_shader]
);

#[derive(ShaderType)]
struct HatchingUniform {
    pixel_scales: Mat4,
    medium: MediumUniform,
    pen: Vec4,
    density: f32,
}

impl AsBindGroup for Hatching {
    type Data = ShaderVariant;
    type Param = (
        SRes<PatternTextures>,
        SRes<PixelScales>,
        SRes<PackedArtMaps>,
        SRes<RenderAssets<GpuImage>>,
    );

    fn label() -> &'static str {
        "hatching"
    }

    fn bind_group_data(&self) -> ShaderVariant {
        self.medium
            .variant((self.strokes != Strokes::Procedural).then_some("ART_MAP"))
    }

    fn unprepared_bind_group(
        &self,
        _: &BindGroupLayout,
        _: &RenderDevice,
        (patterns, pixel_scales, packed, images): &mut SystemParamItem<Self::Param>,
        _: bool,
    ) -> Result<UnpreparedBindGroup, AsBindGroupError> {
        let own = self
            .own_tones()
            .and_then(|tones| images.get(*packed.0.get(&tones)?));
        let texture = match (&self.strokes, own) {
            (Strokes::Procedural, _) => patterns.blank(),
            (_, Some(image)) => &image.texture_view,
            (_, None) => patterns.art_map(),
        };
        let uniform = HatchingUniform {
            pixel_scales: pixel_scales.0,
            medium: (&self.medium).into(),
            pen: vec4(
                self.spacing,
                self.thickness,
                self.angle.to_radians(),
                self.wobble,
            ),
            density: self.density,
        };
        Ok(patterns.bind(&uniform, texture))
    }

    fn bind_group_layout_entries(_: &RenderDevice, _: bool) -> Vec<BindGroupLayoutEntry> {
        patterns::layout::<HatchingUniform>()
    }
}
