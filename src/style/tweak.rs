//! Tweaks: overrides for individual parameters of a style. The other parameters still come from the look.

use core::fmt;
use std::{
    collections::BTreeMap,
    hash::{DefaultHasher, Hash, Hasher},
};

use bevy::prelude::*;
use serde::{Deserialize, Deserializer, Serialize};

use crate::settings::{self, TweakValue, registry::Context, same_name};

/// The parameters of a camera's `Edges` that can differ from mesh to mesh.
pub(crate) const EDGE_WIDTH: &str = "edges.style.width";
pub(crate) const EDGE_COLOR: &str = "edges.style.color";

/// Overrides some parameters of the style of this mesh, and of every mesh below this entity. The other
/// parameters still follow each camera's look, even as that changes.
///
/// Paths and values are those of [`Look::set`](crate::Look::set), for the parts that apply to
/// meshes: `shading`, `texture_filter`, `outline` and `feature_lines`. Of `edges`, it can set
/// `style.width` and `style.color`, or switch them `off`. A parameter that the current look lacks is
/// ignored. If several tweaks set the same parameter, the one nearest to the mesh wins.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_stylize::prelude::*;
/// fn warm_the_skin(mut commands: Commands, face: Entity) {
///     let tweak = StyleTweak::new().shade(Color::srgb(0.95, 0.7, 0.65));
///     commands.entity(face).insert(tweak.set("shading.receives_shadows", false));
/// }
/// ```
#[derive(Component, Reflect, Clone, Default, PartialEq, Serialize, Deserialize)]
#[reflect(opaque)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct StyleTweak(
    #[serde(deserialize_with = "migrated")] pub(crate) BTreeMap<String, TweakValue>,
);

fn migrated<'de, D: Deserializer<'de>>(input: D) -> Result<BTreeMap<String, TweakValue>, D::Error> {
    let stored = BTreeMap::deserialize(input)?;
    Ok(stored.into_iter().map(settings::migrate::tweak).collect())
}

/// A [`StyleTweak`] for each of some materials, by name: for a scene whose meshes a game does not
/// spawn itself. It applies below this entity, or on a camera to all that the camera sees, and a
/// [`Look`](crate::Look) can hold one.
///
/// A name matches a glTF material's name, or the `Name` of any other mesh.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_stylize::prelude::*;
/// fn spawn_hero(mut commands: Commands, assets: Res<AssetServer>) {
///     commands.spawn((
///         WorldAssetRoot(assets.load("hero.glb#Scene0")),
///         MaterialTweaks::new()
///             .with("Skin", StyleTweak::new().shade(Color::srgb(0.95, 0.7, 0.65)))
///             .with("Eyes", StyleTweak::new().without_lines()),
///     ));
/// }
/// ```
#[derive(Component, Reflect, Clone, Default, PartialEq, Serialize, Deserialize)]
#[reflect(opaque)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct MaterialTweaks(pub(crate) BTreeMap<String, StyleTweak>);

impl StyleTweak {
    /// Creates an empty tweak.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives one parameter a value. Setting anything in an optional section, such as
    /// `shading.hair.width`, switches that section on, unless a tweak switches it off.
    #[must_use]
    pub fn set(mut self, path: impl Into<String>, value: impl Into<TweakValue>) -> Self {
        self.0.insert(path.into(), value.into());
        self
    }

    /// The colour of the shade, under `Toon` and `MToon`.
    #[must_use]
    pub fn shade(self, color: impl Into<Color>) -> Self {
        self.set("shading.shade", color.into())
    }

    /// The width of the look's lines, whether they are an outline, feature lines or edges.
    #[must_use]
    pub fn line_width(self, width: f32) -> Self {
        self.set("outline.style.width", width)
            .set("feature_lines.style.width", width)
            .set(EDGE_WIDTH, width)
    }

    /// The colour of the same lines.
    #[must_use]
    pub fn line_color(self, color: impl Into<Color>) -> Self {
        let color = color.into();
        self.set("outline.style.color", color)
            .set("feature_lines.style.color", color)
            .set(EDGE_COLOR, color)
    }

    /// No line of any kind.
    #[must_use]
    pub fn without_lines(self) -> Self {
        let paths = ["outline", "feature_lines", "edges", "shading.outline"];
        (paths.into_iter()).fold(self, |tweak, path| tweak.set(path, false))
    }

    /// Applies the paths that start with `name` to that part of a look. Paths are sorted, so a model or
    /// a section is chosen before its parameters are set.
    pub(crate) fn apply(&self, name: &str, part: &mut dyn PartialReflect, context: Context) {
        for (path, value) in &self.0 {
            let (head, rest) = path.split_once('.').unwrap_or((path, ""));
            let target = match rest {
                _ if !same_name(head, name) || self.is_within_what_is_off(path) => None,
                "" => Some(&mut *part),
                _ => settings::payload(part),
            };
            // Skip silently: a path that no model has is reported elsewhere.
            let Some(target) = target else { continue };
            // Try on a copy first, since a path that fails halfway still enables the optional sections along it.
            let fails = |mut copy: Box<dyn Reflect>| {
                settings::set(copy.as_partial_reflect_mut(), rest, value, context).is_err()
            };
            if !target.reflect_clone().is_ok_and(fails) {
                _ = settings::set(target, rest, value, context);
            }
        }
    }

    /// A hash of the tweak's paths and values.
    pub(super) fn key(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for (path, value) in &self.0 {
            path.hash(&mut hasher);
            value.feed(&mut hasher);
        }
        hasher.finish()
    }

    pub(super) fn fall_back_on(&mut self, other: &Self) {
        for (path, value) in &other.0 {
            if self.get(path).is_none() {
                self.0.insert(path.clone(), value.clone());
            }
        }
    }

    fn is_within_what_is_off(&self, path: &str) -> bool {
        (path.match_indices('.')).any(|(end, _)| self.switches_off(&path[..end]))
    }

    pub(crate) fn get(&self, path: &str) -> Option<&TweakValue> {
        let found = self.0.iter().find(|(known, _)| same_name(known, path));
        found.map(|(_, value)| value)
    }

    pub(crate) fn switches_off(&self, name: &str) -> bool {
        self.get(name)
            .is_some_and(|value| value.switch() == Some(false))
    }
}

impl MaterialTweaks {
    /// Creates an empty set of tweaks.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the tweak for one material, replacing any earlier one.
    #[must_use]
    pub fn with(mut self, material: impl Into<String>, tweak: StyleTweak) -> Self {
        self.0.insert(material.into(), tweak);
        self
    }

    /// Copies from `other` every parameter that `self` does not set.
    pub(crate) fn fall_back_on(&mut self, other: &Self) {
        for (material, tweak) in &other.0 {
            let own = self.0.entry(material.clone()).or_default();
            own.fall_back_on(tweak);
        }
    }
}

// These two `Debug` impls print the look file syntax, which `Look::parameters` relies on.
impl fmt::Debug for StyleTweak {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(&self.0, formatter)
    }
}

impl fmt::Debug for MaterialTweaks {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(&self.0, formatter)
    }
}
