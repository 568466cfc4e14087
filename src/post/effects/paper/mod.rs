use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{KeySetting, effect::*};

/// Lays the picture on a sheet of paper. Put it on a camera.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::post::paper"]
pub struct Paper {
    /// The sheet's colour, which multiplies the picture. Default a warm white.
    #[default(Color::srgb(0.98, 0.96, 0.91))]
    #[reflect(@KeySetting)]
    pub tint: Color,
    /// How much the colour misses the sheet's peaks and gathers in its valleys. 0 to 1, default
    /// 0.3.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(0.3)]
    pub grain: f32,
    /// How strongly light from the top left shows the bumps. 0 to 1, default 0.3.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(0.3)]
    pub relief: f32,
    /// How far the bumps nudge the picture, in logical pixels. 0 to 4, default 0.7.
    #[reflect(@0.0..=4.0_f32)]
    #[default(0.7)]
    pub roughness: f32,
    /// The size of the grain, or of the texture's texels, in logical pixels. 0.25 to 8, default 1.
    #[reflect(@0.25..=8.0_f32)]
    #[default(1.0)]
    pub scale: f32,
    /// Your own paper, tiled. Its colour multiplies the picture, and its lighter spots are the
    /// bumps. Default none.
    #[reflect(@KeySetting)]
    pub texture: Option<Handle<Image>>,
    /// The colour of ruled squares, as on graph paper; its alpha is how much they cover. Default
    /// transparent.
    #[default(Color::NONE)]
    pub ruling: Color,
    /// The side of a ruled square, in logical pixels. Every fifth line is stronger. 4 to 200,
    /// default 16.
    #[reflect(@4.0..=200.0_f32)]
    #[default(16.0)]
    pub ruling_size: f32,
}

const SHADER: &str = "embedded://bevy_stylize/post/effects/paper/paper.wgsl";
const FIRST_BINDING: u32 = 112;

/// The surface of a camera's paper.
pub(super) struct Sheet {
    /// The height map, with the channels of `sheet` in `tiles.wgsl`.
    pub bumps: Texture,
    /// The side of one of its texels, in physical pixels.
    pub step: f32,
    photo: Option<Texture>,
}

impl Sheet {
    /// The camera's [`Paper`], or else the default one.
    pub fn of(plan: &mut Plan) -> Self {
        let paper = plan.get::<Paper>().cloned().unwrap_or_default();
        let photo = (paper.texture.as_ref()).and_then(|image| plan.image(image, "Paper::texture"));
        let photo = photo.map(|(photo, _)| photo);
        let (bumps, step) = match photo {
            Some(photo) => {
                let uniform = paper.uniform(plan, 1.0, true);
                let pass = (plan.pass_of(SHADER, "measure", &uniform)).bindings_from(FIRST_BINDING);
                (pass.read(photo).write_picture(), 1.0)
            }
            None => (tile(plan, "sheet"), plan.pixels(paper.scale)),
        };
        Self { bumps, step, photo }
    }
}

#[derive(ShaderType)]
struct PaperUniform {
    tint: Vec3,
    grain: f32,
    relief: f32,
    roughness: f32,
    bump_step: f32,
    /// 0 if there is no photo.
    photo_step: f32,
    ruling: Vec4,
    ruling_size: f32,
    ruling_width: f32,
}

impl Paper {
    fn uniform(&self, plan: &Plan, bump_step: f32, has_photo: bool) -> PaperUniform {
        PaperUniform {
            tint: self.tint.to_srgba().to_vec3(),
            grain: self.grain,
            relief: self.relief,
            roughness: plan.pixels(self.roughness),
            ruling: self.ruling.to_srgba().to_vec4(),
            ruling_size: plan.pixels(self.ruling_size).round().max(2.0),
            ruling_width: plan.unit() as f32,
            bump_step,
            photo_step: plan.pixels(self.scale) * f32::from(has_photo),
        }
    }
}

impl PostEffect for Paper {
    const ORDER: i32 = 1200;
    const TAKES_POSITION_ONLY: bool = true;

    fn shader() -> ShaderRef {
        SHADER.into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let Sheet { bumps, step, photo } = Sheet::of(plan);
        let uniform = self.uniform(plan, step, photo.is_some());
        let is_rough = plan.either(self.roughness > 0.0);
        let pass = plan.pass(if is_rough { "lay" } else { "lay_flat" }, &uniform);
        let pass = (pass.bindings_from(FIRST_BINDING)).read_all([photo.unwrap_or(bumps), bumps]);
        match is_rough {
            true => pass.read(picture).write_picture(),
            false => pass.recolor(picture),
        }
    }
}
