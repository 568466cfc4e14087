use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{MarkAnchor, effect::*};

/// Paints the picture in small round dabs of varied colour. Put it on a camera.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::post::pointillism"]
pub struct Pointillism {
    /// The width of a dab, in logical pixels. 2 to 32, default 6.
    #[reflect(@2.0..=32.0_f32)]
    #[default(6.0)]
    pub size: f32,
    /// How closely the dabs lie. Lower lets more paper show. 0.25 to 1.5, default 1.
    #[reflect(@0.25..=1.5_f32)]
    #[default(1.0)]
    pub density: f32,
    /// How far a dab's colour strays from the picture's. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.5)]
    pub variation: f32,
    /// The colour between the dabs; where it is transparent, the picture shows. Default a warm
    /// white.
    #[default(Color::srgb(0.97, 0.95, 0.89))]
    pub paper: Color,
    /// Where the dabs stay while the picture moves. Default `Screen`.
    pub anchor: MarkAnchor,
}

/// Dabs on surfaces lie less evenly than on the screen, and leave more gaps. A thin wash of this
/// strength under them keeps the picture's tone.
const UNDERPAINTING: f32 = 0.75;

#[derive(ShaderType)]
struct PointillismUniform {
    grid: Scatter,
    paper: Vec4,
    radius: f32,
    variation: f32,
}

impl PostEffect for Pointillism {
    const ORDER: i32 = 700;
    const TAKES_POSITION_ONLY: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/post/effects/pointillism/pointillism.wgsl".into()
    }

    fn anchor(&self) -> MarkAnchor {
        self.anchor
    }

    fn resolution(&self, camera: &Camera, _: &GlobalTransform) -> Resolution {
        Resolution::half_if(self.size >= 4.0 && self.paper.is_fully_opaque(), camera)
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let size = plan.pixels(self.size);
        let surfaces = Surfaces::of(plan, self.anchor);
        let wash = surfaces.map_or(0.0, |_| UNDERPAINTING * self.density.min(1.0).powi(3));
        let uniform = PointillismUniform {
            grid: Scatter::new(plan, size * 1.1 / self.density.sqrt()),
            paper: self.paper.to_srgba().to_vec4() * Vec3::ONE.extend(1.0 - wash),
            radius: size / 2.0,
            variation: self.variation,
        };
        let (marks, list) = match surfaces {
            Some(surfaces) => uniform.grid.on_surfaces(plan, surfaces, 3),
            None => (uniform.grid.on_screen(4), picture),
        };
        let pass = plan.pass("dab", &uniform).read_all([picture, list]);
        let dabs = pass.marks(marks).write_picture();
        plan.pass("lay", &uniform)
            .read_all([picture, dabs])
            .write_picture()
    }
}
