use bevy::prelude::*;
use smart_default::SmartDefault;

use super::{
    anisotropic_kuwahara::{AnisotropicKuwahara, PaintResolution},
    paper::{Paper, Sheet},
};
use crate::{KeySetting, MarkAnchor, effect::*};

/// Paints the picture in transparent washes. Put it on a camera.
/// The pigment settles in the grain of the camera's [`Paper`](crate::Paper), or of the default one.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::post::watercolor"]
pub struct Watercolor {
    /// Details smaller than this, in logical pixels, merge into washes. 0 to 24, default 6.
    #[reflect(@0.0..=24.0_f32, @KeySetting)]
    #[default(6.0)]
    pub simplify: f32,
    /// How much water lightens the colours and leaves highlights as bare paper. 0 to 1, default
    /// 0.5.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(0.5)]
    pub dilution: f32,
    /// How much gradients break into separate coats of paint. 0 to 1, default 0.6.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.6)]
    pub layering: f32,
    /// How much pigment gathers at the edge of a wash. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(0.5)]
    pub edge_darkening: f32,
    /// How unevenly a wash dries. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.5)]
    pub turbulence: f32,
    /// How much pigment settles in the paper's valleys. 0 to 1, default 0.4.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.4)]
    pub granulation: f32,
    /// How much of the sheet is wet, so that colours run into each other. 0 to 1, default 0.35.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(0.35)]
    pub bleed: f32,
    /// How far the hand strays, in logical pixels. 0 to 8, default 2.
    #[reflect(@0.0..=8.0_f32)]
    #[default(2.0)]
    pub tremor: f32,
    /// Where turbulence, bleed and tremor stay while the picture moves, and with no `Paper`
    /// granulation too. Default `Screen`.
    pub anchor: MarkAnchor,
}

#[derive(ShaderType)]
struct WatercolorUniform {
    dilution: f32,
    layering: f32,
    edge_darkening: f32,
    turbulence: f32,
    granulation: f32,
    bleed: f32,
    tremor: f32,
    scale_factor: f32,
    /// 0 if the grain is noise that is fixed to surfaces.
    bump_step: f32,
    blur_step: f32,
    /// 0 if the noise is the screen-space `clouds` tile.
    noise_step: f32,
}

impl PostEffect for Watercolor {
    const ORDER: i32 = 600;
    const TAKES_POSITION_ONLY: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/post/effects/watercolor/watercolor.wgsl".into()
    }

    fn anchor(&self) -> MarkAnchor {
        self.anchor
    }

    fn resolution(&self, camera: &Camera, _: &GlobalTransform) -> Resolution {
        Resolution::half_if(self.simplify >= 2.0, camera)
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let simplify = AnisotropicKuwahara {
            radius: self.simplify,
            resolution: PaintResolution::Half,
            ..default()
        };
        let picture = plan.only_if(self.simplify >= 1.0, picture, |plan| {
            simplify.plan(plan, picture)
        });
        let step = 2 * plan.unit();
        let surfaces = Surfaces::of(plan, self.anchor);
        let [unsteady, broad, fine] = match surfaces {
            Some(surfaces) => [
                surfaces.noise(plan, 38.0, plan.pixels(self.tremor + 4.0), 1),
                surfaces.soft_noise(plan, 230.0),
                surfaces.noise(plan, 21.0, 0.0, 2),
            ],
            None => [tile(plan, "clouds"); 3],
        };
        // With no visible paper, screen-space grain would look like a pane in front of the scene.
        let (bumps, bump_step) = if surfaces.is_some() && plan.get::<Paper>().is_none() {
            (fine, 0.0)
        } else {
            let sheet = Sheet::of(plan);
            (sheet.bumps, sheet.step)
        };
        let uniform = WatercolorUniform {
            dilution: self.dilution,
            layering: self.layering,
            edge_darkening: self.edge_darkening,
            turbulence: self.turbulence,
            granulation: self.granulation,
            bleed: self.bleed,
            tremor: plan.pixels(self.tremor),
            scale_factor: plan.pixels(1.0),
            bump_step,
            blur_step: step as f32,
            noise_step: surfaces.map_or(0.0, |it| it.noise_step() as f32),
        };
        let washes = plan
            .pass("wash", &uniform)
            .read_all([picture, unsteady, bumps])
            .write_picture();
        let small = plan
            .pass("shrink", &uniform)
            .read(washes)
            .write_reduced(step, PICTURE_FORMAT);
        let blurred = blur(plan, small, step, PICTURE_FORMAT);
        plan.pass("dry", &uniform)
            .read_all([washes, broad, bumps, blurred, fine])
            .write_picture()
    }
}
