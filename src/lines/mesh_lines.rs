//! Which lines a mesh has.

use bevy::{ecs::system::SystemParam, prelude::*};

use super::{
    api::*,
    uniform::{Pen, Viewing},
};
use crate::{
    camera_needs::Unfiltered,
    inherit::{Inherited, Style, Unstyled},
};

/// In the order of drawing.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Method {
    /// The shape of a mesh that `Edges` leaves out.
    Excluded,
    Hull,
    Features,
    SeeThroughHull,
    /// The shape of a mesh that post effects leave out.
    Mask,
    /// Its outline.
    HullMask,
}

#[derive(SystemParam)]
pub(super) struct Styles<'w, 's> {
    outlines: Res<'w, Inherited<MeshOutline>>,
    features: Res<'w, Inherited<FeatureLines>>,
    no_edges: Res<'w, Inherited<NoEdges>>,
    unstyled: Res<'w, Inherited<Unstyled>>,
    unfiltered: Res<'w, Inherited<Unfiltered>>,
    slots: Query<'w, 's, &'static MeshMaterial3d<StandardMaterial>>,
    materials: Res<'w, Assets<StandardMaterial>>,
}

/// One kind of line on one mesh.
pub(super) enum Line {
    Hull(Style<MeshOutline>),
    /// An outline on a mesh that is not solid, whose back faces would show through it.
    Contour(Style<MeshOutline>),
    Features(Style<FeatureLines>),
    Excluded,
    Mask {
        is_cut_out: bool,
    },
    /// As wide as the part of a line that lies outside the mesh.
    HullMask(LineStyle),
}

/// What a camera has that a mesh can be left out of.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Filters {
    pub edges: bool,
    pub effects: bool,
}

impl Styles<'_, '_> {
    pub fn have_changed(&self) -> bool {
        let mut changed = (self.outlines.changed())
            .chain(self.features.changed())
            .chain(self.no_edges.changed())
            .chain(self.unstyled.changed())
            .chain(self.unfiltered.changed());
        changed.next().is_some()
    }

    pub fn are_unused(&self, filters: Filters) -> bool {
        let has_exclusions = filters.edges
            && !(self.no_edges.is_empty() && self.unstyled.is_empty())
            || filters.effects && !self.unfiltered.is_empty();
        self.outlines.is_empty() && self.features.is_empty() && !has_exclusions
    }

    fn material(&self, mesh: Entity) -> Option<&StandardMaterial> {
        self.materials.get(self.slots.get(mesh).ok()?)
    }

    /// Each line comes with a number that is equal for equal settings.
    pub fn lines_of(&self, mesh: Entity, filters: Filters) -> impl Iterator<Item = (Line, u64)> {
        let outline = self
            .outlines
            .get(mesh)
            .filter(|outline| outline.style.shows());
        let outline = outline.map(|outline| {
            let is_solid = self.material(mesh).is_none_or(|material| {
                material.alpha_mode == AlphaMode::Opaque && material.specular_transmission == 0.0
            });
            let line = if is_solid || outline.see_through {
                Line::Hull(outline.clone())
            } else {
                Line::Contour(outline.clone())
            };
            (line, outline.key)
        });
        let features = self
            .features
            .get(mesh)
            .filter(|features| features.style.shows());
        let features = features.map(|features| (Line::Features(features.clone()), features.key));
        let is_excluded = filters.edges
            && (self.no_edges.get(mesh).is_some() || self.unstyled.get(mesh).is_some());

        let is_unfiltered = filters.effects && self.unfiltered.get(mesh).is_some();
        let mask = is_unfiltered.then(|| {
            let is_cut_out = self.material(mesh).is_some_and(|material| {
                matches!(
                    material.alpha_mode,
                    AlphaMode::Mask(_) | AlphaMode::AlphaToCoverage
                )
            });
            (Line::Mask { is_cut_out }, is_cut_out.into())
        });
        let hull_mask = match (&outline, &features) {
            _ if !is_unfiltered => None,
            (Some((Line::Hull(outline), key)), _) => {
                Some((Line::HullMask(outline.style.clone()), *key))
            }
            (_, Some((Line::Features(lines), key))) => {
                let outer_part = LineStyle {
                    width: lines.style.width * 0.6,
                    ..lines.style.clone()
                };
                Some((Line::HullMask(outer_part), *key))
            }
            _ => None,
        };
        let excluded = is_excluded.then_some((Line::Excluded, 0));
        [outline, features, excluded, mask, hull_mask]
            .into_iter()
            .flatten()
    }
}

impl Line {
    pub fn method(&self) -> Method {
        match self {
            Self::Hull(outline) if outline.see_through => Method::SeeThroughHull,
            Self::Hull(_) => Method::Hull,
            Self::Contour(_) | Self::Features(_) => Method::Features,
            Self::Excluded => Method::Excluded,
            Self::Mask { .. } => Method::Mask,
            Self::HullMask(..) => Method::HullMask,
        }
    }

    pub fn pen(&self, viewing: &Viewing) -> Pen {
        match self {
            Self::Hull(outline) => Pen::new(&outline.style, viewing),
            Self::HullMask(style) => Pen::new(style, viewing),
            Self::Contour(outline) => {
                let style = outline.style.clone();
                Pen::for_features(
                    &FeatureLines {
                        style,
                        borders: false,
                        creases: false,
                        ..default()
                    },
                    viewing,
                )
            }
            Self::Features(features) => Pen::for_features(features, viewing),
            Self::Excluded => Pen::default(),
            Self::Mask { is_cut_out } => Pen::for_mask(*is_cut_out),
        }
    }
}
