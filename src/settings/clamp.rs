//! Brings parameters back into their declared ranges.

use core::{fmt::Display, ops::RangeInclusive};
use std::sync::{Arc, Mutex, PoisonError};

use bevy::{ecs::component::Mutable, platform::collections::HashSet, prelude::*};

use super::{
    color_text::{color_of, set_color},
    fields::{Field, walk},
};

/// The largest value that an HDR render target can hold.
const BRIGHTEST: f32 = 65504.0;

/// Clamps settings, and remembers which fields it has warned about, since a game may
/// write the same bad value every frame.
#[derive(Resource, Clone, Default)]
pub(crate) struct Clamp {
    warned: Arc<Mutex<HashSet<(&'static str, String)>>>,
}

impl Clamp {
    /// A global instance, for settings that are used without an `App`.
    #[cfg(feature = "software")]
    pub fn shared() -> &'static Self {
        static SHARED: std::sync::LazyLock<Clamp> = std::sync::LazyLock::new(Clamp::default);
        &SHARED
    }

    /// Clamps every parameter inside `settings`.
    pub fn apply(&self, settings: &mut dyn PartialReflect) {
        walk(settings, &mut |field| {
            let Some(problem) = clamp_field(field) else {
                return;
            };
            let owner = field.owner.type_path_table().short_path();
            let name = field.name;
            let mut warned = self.warned.lock().unwrap_or_else(PoisonError::into_inner);
            if warned.insert((owner, name.into())) {
                warn!("{owner}::{name} {problem}");
            }
        });
    }
}

/// Returns what was wrong with the field, if anything.
fn clamp_field(field: &mut Field) -> Option<String> {
    if let Some(range) = field.range::<f32>() {
        clamp_number(field.value.try_downcast_mut()?, range)
    } else if let Some(range) = field.range::<u32>() {
        clamp_number(field.value.try_downcast_mut()?, range)
    } else if let Some(range) = field.range::<i32>() {
        clamp_number(field.value.try_downcast_mut()?, range)
    } else if let Some(colors) = field.value.try_downcast_mut::<Vec<Color>>() {
        colors.iter_mut().map(clamp_color).fold(None, Option::or)
    } else {
        let mut color = color_of(field.value)?;
        clamp_color(&mut color).inspect(|_| set_color(field.value, color))
    }
}

fn clamp_number<T: PartialOrd + Copy + Display>(
    number: &mut T,
    range: &RangeInclusive<T>,
) -> Option<String> {
    if range.contains(number) {
        return None;
    }
    let original = *number;
    let (&min, &max) = (range.start(), range.end());
    // NaN fails every comparison, and so becomes the minimum.
    *number = if original > max { max } else { min };
    Some(format!(
        "is {original}, outside {min} to {max}; using {number}"
    ))
}

fn clamp_color(color: &mut Color) -> Option<String> {
    let original = color.to_linear().to_vec4();
    let limits = Vec3::splat(BRIGHTEST).extend(1.0);
    let clamped =
        Vec4::select(original.is_nan_mask(), Vec4::ZERO, original).clamp(Vec4::ZERO, limits);
    // Conversion from other colour spaces leaves rounding errors, which do not deserve a warning.
    if clamped.abs_diff_eq(original, 1e-4) {
        return None;
    }
    *color = LinearRgba::from_vec4(clamped).into();
    Some(format!(
        "is not a valid colour (linear RGBA {original}); using {clamped}"
    ))
}

/// Clamps components of type `C` in place when a game adds or edits them.
pub(crate) fn clamp_components<C: Component<Mutability = Mutable> + Reflect>(
    mut edited: Query<&mut C, Changed<C>>,
    clamp: Res<Clamp>,
) {
    for mut settings in &mut edited {
        clamp.apply(settings.bypass_change_detection());
    }
}
