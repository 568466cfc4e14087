//! What the stack does while one look fades to another.

use core::any::TypeId;

use bevy::{prelude::*, shader::ShaderRef};

use super::{
    effect::PostEffect,
    plan::{PassBuilder, Plan, Texture},
};

const SHADER: &str = "embedded://bevy_stylize/post/stack/fade.wgsl";

/// How much some of a camera's effects show, each by the type of its `Option`.
#[derive(Component, Clone, Default, PartialEq)]
pub(crate) struct Strengths(pub Vec<(TypeId, f32)>);

impl Strengths {
    pub fn get(&self, slot: TypeId) -> f32 {
        let known = self.0.iter().find(|(id, _)| *id == slot);
        known.map_or(1.0, |&(_, strength)| strength)
    }

    pub(super) fn of<E: PostEffect>(&self) -> f32 {
        self.get(TypeId::of::<Option<E>>())
    }
}

/// Keeps the picture of the first frame that has this `id`, and lays it over the later ones.
#[derive(Component, Reflect, Clone, PartialEq)]
#[reflect(no_auto_register)]
pub(crate) struct Dissolve {
    pub id: u32,
    /// How much the kept picture covers.
    pub share: f32,
}

impl PostEffect for Dissolve {
    const ORDER: i32 = i32::MAX;

    fn shader() -> ShaderRef {
        SHADER.into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let name = uvec4(
            0,
            self.id,
            plan.view.retained_view_entity.main_entity.index_u32(),
            0,
        );
        let keep = plan
            .pass_of(SHADER, "blend", &name)
            .read(picture)
            .read(picture);
        let kept = keep.constant().write_picture();
        mix(plan, picture, kept, self.share).write_picture()
    }
}

pub(super) fn mix<'p, 'a>(
    plan: &'p mut Plan<'a>,
    from: Texture,
    to: Texture,
    share: f32,
) -> PassBuilder<'p, 'a> {
    (plan.pass_of(SHADER, "blend", &share).read(from)).read(to)
}
