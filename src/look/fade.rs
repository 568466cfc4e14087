//! Cross-fades an entity's components from one look to the next.

use core::{any::TypeId, time::Duration};

use bevy::{platform::collections::HashMap, prelude::*};

use super::blend::{lerp_reflect, line_style, mix};
use crate::{
    lines::api::LineStyle,
    post::stack::Dissolve,
    render::strengths::Strengths,
    settings::{
        custom::content,
        registry::{Scope, Settings, components},
    },
};

/// Makes the next change of this entity's [`Stylize`](crate::Stylize) or
/// [`LookFile`](crate::LookFile) take this long, in real time. It removes itself when that is done.
///
/// Numbers and colours move evenly, and lines and effects that only one look has fade in or out.
/// Anything else, such as the lighting model, changes halfway, under a short dissolve. A new
/// `LookFade` begins from what is on screen, and removing one ends the fade at once.
///
/// ```
/// # use core::time::Duration;
/// # use bevy::prelude::*;
/// # use bevy_stylize::prelude::*;
/// fn enter_dream(mut commands: Commands, camera: Single<Entity, With<Camera3d>>) {
///     let fade = LookFade(Duration::from_secs(2));
///     commands.entity(*camera).insert((Stylize(Look::watercolor()), fade));
/// }
/// ```
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Clone, Debug, PartialEq)]
pub struct LookFade(pub Duration);

/// The most seconds that one frame advances a fade, so that a frame that compiles a shader does not use it up.
const LONGEST_STEP: f32 = 0.1;

/// In seconds. The dissolve blends from a frozen frame, so a long one is noticeable in motion.
const LONGEST_DISSOLVE: f32 = 0.3;

/// A fade that has begun.
#[derive(Component)]
pub(super) struct Fading {
    /// The entity's components when the fade began, as `Option`s keyed by type.
    from: HashMap<TypeId, Box<dyn Settings>>,
    from_strengths: Strengths,
    from_background: Option<Color>,
    seconds: f32,
    /// From 0 to 1.
    progress: f32,
    stage: Stage,
    /// What this frame's calls of [`Self::blend`] have found.
    strengths: Strengths,
    has_jump: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Leaving,
    /// One frame, exactly halfway, whose picture is kept for the dissolve.
    Turning,
    Arriving,
}

impl Fading {
    /// Starts a fade from the entity's current components.
    pub fn begin(mut entity: EntityWorldMut) {
        let Some(LookFade(duration)) = entity.get().copied() else {
            return;
        };
        let from = components(&entity.resource::<AppTypeRegistry>().read());
        let from = (from.iter()).map(|(id, access)| (*id, (access.read)(entity.as_readonly())));
        let clear_color = entity.get::<Camera>().map(|camera| camera.clear_color);
        let fading = Self {
            from: from.collect(),
            from_strengths: entity.get().cloned().unwrap_or_default(),
            from_background: clear_color.and_then(|it| background(it, entity.world())),
            seconds: duration.as_secs_f32(),
            progress: 0.0,
            stage: Stage::Leaving,
            strengths: default(),
            has_jump: false,
        };
        entity.insert(fading);
    }

    /// Takes the fade off the entity and advances it by one frame. Returns `None` once it is over.
    pub fn take(entity: &mut EntityWorldMut, has_look: bool) -> Option<Self> {
        let mut fading = entity.take::<Self>()?;
        let step = LONGEST_STEP.min(entity.resource::<Time<Real>>().delta_secs());
        fading.progress += step / fading.seconds;
        if fading.stage != Stage::Leaving {
            fading.stage = Stage::Arriving;
        } else if fading.progress >= 0.5 {
            (fading.stage, fading.progress) = (Stage::Turning, 0.5);
        }
        let is_wanted = has_look && entity.contains::<LookFade>() && fading.seconds > 0.0;
        if !is_wanted || fading.progress >= 1.0 {
            entity.remove::<(LookFade, Strengths, Dissolve)>();
            return None;
        }
        if let Some(mut dissolve) = entity.get_mut::<Dissolve>() {
            dissolve.share -= step / LONGEST_DISSOLVE.min(fading.seconds / 2.0);
            if dissolve.share <= 0.0 {
                entity.remove::<Dissolve>();
            }
        }
        Some(fading)
    }

    pub fn put_back(mut self, entity: &mut EntityWorldMut) {
        if core::mem::take(&mut self.has_jump) && self.stage == Stage::Turning {
            let id = entity.world().read_change_tick().get();
            entity.insert(Dissolve { id, share: 1.0 });
        }
        entity.insert((core::mem::take(&mut self.strengths), self));
    }

    /// The progress, eased in and out.
    fn share(&self) -> f32 {
        EaseFunction::SmoothStep.sample_clamped(self.progress)
    }

    /// Returns this frame's value of the `Option` with this type id, on the way to `to`.
    pub fn blend(
        &mut self,
        id: TypeId,
        scope: Scope,
        mut to: Box<dyn Settings>,
    ) -> Box<dyn Settings> {
        let Some(mut from) = self.from.get(&id).cloned() else {
            return to;
        };
        let (share, strength) = (self.share(), self.from_strengths.get(id));
        let [has_from, has_to] = [&from, &to].map(|it| content(&**it).is_some());
        let is_line = line_style(&mut *from).is_some() || line_style(&mut *to).is_some();
        if has_from != has_to && scope == Scope::Camera && !is_line {
            let (effect, strength) = match has_to {
                true => (to, share),
                false => (from, strength * (1.0 - share)),
            };
            self.strengths.0.push((id, strength));
            return effect;
        }

        let (mut near, mut far, way) = match self.stage {
            Stage::Arriving => (to, from, 1.0 - share),
            _ => (from, to, share),
        };
        // One line fades out before the other fades in, so that no frame needs pipelines that neither look has.
        if has_from != has_to && is_line {
            if let Some(LineStyle { color, .. }) = line_style(&mut *near) {
                color.set_alpha(color.alpha() * (1.0 - 2.0 * way).max(0.0));
            }
        } else {
            self.has_jump |= !lerp_reflect(&mut *near, &mut *far, way);
            self.strengths.0.push((id, strength.lerp(1.0, share)));
        }
        near
    }

    pub fn blend_background(&self, to: ClearColorConfig, world: &World) -> ClearColorConfig {
        let colors = self.from_background.zip(background(to, world));
        colors.map_or(to, |(from, to)| mix(from, to, self.share()).into())
    }
}

fn background(config: ClearColorConfig, world: &World) -> Option<Color> {
    match config {
        ClearColorConfig::Default => world.get_resource().map(|ClearColor(color)| *color),
        ClearColorConfig::Custom(color) => Some(color),
        ClearColorConfig::None => None,
    }
}
