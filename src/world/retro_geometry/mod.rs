//! The wobble of the first 3D consoles.

use bevy::{prelude::*, render::render_resource::RenderPipelineDescriptor};
use smart_default::SmartDefault;

use crate::{KeySetting, model::*};

/// Vertices that snap to a grid of pixels, and affine texture mapping, as on the first PlayStation. It is
/// inherited as [`Shading`](crate::Shading) is, and works under any lighting model or none.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct RetroGeometry {
    /// The height of the view in steps of the grid. Lower wobbles more, and 0 not at all.
    /// 0 to 1080, default 240.
    #[reflect(@0..=1080_u32, @KeySetting)]
    #[default(240)]
    pub grid: u32,
    /// The furthest that a texture slides for lack of perspective correction, as a share of the view's
    /// height. A mesh with a second set of UVs does not warp. 0 to 1, default 0.03.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(0.03)]
    pub warp: f32,
}

impl SurfaceModifier for RetroGeometry {
    type Marker = Self;
    const HOOKS: &[Hook] = &[Hook::Vertex, Hook::Fragment];

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/world/retro_geometry/retro_geometry.wgsl".into()
    }

    fn inputs(&self, _: &Self, _: f32) -> ModelInputs {
        ModelInputs::new([vec4(self.grid as f32, self.warp, 0.0, 0.0)])
    }

    /// Passes the UV multiplied by w, which affine mapping needs, in the slot of the second UV set.
    fn specialize(descriptor: &mut RenderPipelineDescriptor) {
        let defs = &mut descriptor.vertex.shader_defs;
        let has = |name: &str| defs.contains(&name.into());
        if has("MOVES_VERTICES")
            && has("VERTEX_UVS_A")
            && !has("VERTEX_UVS_B")
            && let Some(fragment) = &mut descriptor.fragment
        {
            defs.push("WEIGHTED_UV".into());
            (fragment.shader_defs).extend(["WEIGHTED_UV".into(), "VERTEX_UVS_B".into()]);
        }
    }
}
