//! Internal effects that cross-fade between two looks, or show them side by side.

use bevy::{prelude::*, shader::ShaderRef};

use super::{effect::PostEffect, plan::Plan};
use crate::render::graph::Texture;

const SHADER: &str = "embedded://bevy_stylize/post/stack/fade.wgsl";

/// Freezes the picture of the first frame that has this `id`, and blends it over later frames.
#[derive(Component, Reflect, Clone, PartialEq)]
#[reflect(no_auto_register)]
pub(crate) struct Dissolve {
    pub id: u32,
    /// The opacity of the frozen picture.
    pub share: f32,
}

impl PostEffect for Dissolve {
    const ORDER: i32 = i32::MAX;
    const TAKES_POSITION_ONLY: bool = true;

    fn shader() -> ShaderRef {
        SHADER.into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let kept = keep(plan, picture, (0, self.id));
        mix(plan, picture, kept, self.share)
    }
}

/// Caches the picture of the first frame that asks for this key, for as long as every frame keeps asking.
fn keep(plan: &mut Plan, picture: Texture, (kind, id): (u32, u32)) -> Texture {
    let camera = plan.view.retained_view_entity.main_entity.index_u32();
    let pass = plan.pass_of(SHADER, "blend", &uvec4(0, id, camera, kind));
    pass.read_all([picture, picture]).constant().write_picture()
}

/// A split screen, with a frozen picture on the left and the live one on the right.
#[derive(Component, Reflect, Clone, Default, PartialEq)]
#[reflect(no_auto_register)]
pub(crate) struct Wipe {
    /// Each identifies a frozen picture, as the id of a [`Dissolve`] does. `cover` fills the whole viewport.
    pub left: Option<u32>,
    pub cover: Option<u32>,
    /// The fraction of the width that the left picture takes.
    pub share: f32,
    /// An sRGB image of this size, which gets a small copy of the present picture.
    pub thumbnail: Option<(Handle<Image>, UVec2)>,
}

impl PostEffect for Wipe {
    const ORDER: i32 = i32::MAX;
    const TAKES_POSITION_ONLY: bool = true;

    fn shader() -> ShaderRef {
        SHADER.into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        if let Some((image, size)) = &self.thumbnail {
            let pass = plan.pass("shrink", &size.as_vec2());
            pass.read(picture).write_image(image);
        }
        let left = self.left.map_or(picture, |id| keep(plan, picture, (1, id)));
        let border = self.share * plan.size().x as f32;
        let both = plan
            .pass("blend", &vec2(1.0, border))
            .read_all([picture, left])
            .write_picture();
        self.cover.map_or(both, |id| keep(plan, both, (2, id)))
    }
}

pub(super) fn mix(plan: &mut Plan, from: Texture, to: Texture, share: f32) -> Texture {
    let pass = plan.pass_of(SHADER, "blend", &vec2(share, f32::MAX));
    pass.read_all([from, to]).write_picture()
}
