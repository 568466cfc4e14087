//! Which meshes have a camera's edges, and how.

use bevy::{
    ecs::system::{SystemParam, SystemParamItem},
    prelude::*,
};

use super::settings::Edges;
use crate::{
    geometry::{Opacities, Opacity, Redraw, Seen, redraw},
    lines::shared::{style::LineStyle, view::WIDEST},
    render::camera_needs::CameraNeeds,
    settings::TweakValue,
    style::{
        EDGE_COLOR, EDGE_WIDTH, Inherited, NoEdges, StyleTweak, Unstyled, inherited_marker,
        tweakable_by,
    },
};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((
        inherited_marker::<NoEdges>,
        inherited_marker::<Unstyled>,
        inherited_marker::<OwnLine>,
        tweakable_by(|tweak, marker: &mut Option<NoEdges>, _| {
            *marker = marker.or(tweak.switches_off("edges").then_some(NoEdges));
        }),
        tweakable_by(|tweak, own: &mut Option<OwnLine>, _| *own = OwnLine::of(tweak)),
        redraw::<Excluded>,
    ));
}

/// What a tweak makes of the edges that a mesh owns.
#[derive(Component, Reflect, Clone, Default, PartialEq)]
pub struct OwnLine {
    pub width: Option<f32>,
    pub color: Option<Color>,
}

impl OwnLine {
    fn of(tweak: &StyleTweak) -> Option<Self> {
        let width = tweak
            .get(EDGE_WIDTH)
            .and_then(|it| Some(it.number()? as f32));
        let own = Self {
            width: width
                .filter(|it| !it.is_nan())
                .map(|it| it.clamp(0.0, WIDEST)),
            color: tweak.get(EDGE_COLOR).and_then(TweakValue::color),
        };
        (own != default()).then_some(own)
    }

    pub fn applied_to(&self, style: &LineStyle) -> LineStyle {
        let shows = self.color.is_none_or(|color| !color.is_fully_transparent());
        LineStyle {
            width: self.width.unwrap_or(style.width) * f32::from(shows),
            color: self.color.unwrap_or(style.color),
            tint: style.tint.clone().filter(|_| self.color.is_none()),
            ..style.clone()
        }
    }
}

#[derive(SystemParam)]
pub struct EdgeOwners<'w, 's> {
    cameras: Query<'w, 's, Ref<'static, Edges>>,
    no_edges: Res<'w, Inherited<NoEdges>>,
    unstyled: Res<'w, Inherited<Unstyled>>,
    own_lines: Res<'w, Inherited<OwnLine>>,
    pub(super) opacities: Opacities<'w, 's>,
}

impl EdgeOwners<'_, '_> {
    pub fn edges(&self, camera: Entity) -> Option<&Edges> {
        self.cameras.get(camera).ok().map(Ref::into_inner)
    }

    pub fn any_own_lines(&self) -> bool {
        !self.own_lines.is_empty()
    }

    /// With a number that is equal for equal ones.
    pub fn own_line(&self, seen: &Seen) -> (Option<OwnLine>, u64) {
        let own = self.own_lines.get(seen.mesh, seen.camera);
        own.map_or((None, 0), |own| (Some(OwnLine::clone(own)), own.key))
    }

    /// Whether its edges are looked for in the picture.
    pub fn is_searched(&self, seen: &Seen) -> bool {
        seen.fade == 1.0 && !seen.opacity.is_blended() && !self.is_left_out(seen)
    }

    fn is_left_out(&self, &Seen { mesh, camera, .. }: &Seen) -> bool {
        self.no_edges.get(mesh, camera).is_some() || self.unstyled.get(mesh, camera).is_some()
    }

    /// The camera's edges and this mesh's style, if the picture cannot give them: a blended mesh leaves
    /// no depth, and a fading one has an edge at every pixel of its dither.
    pub fn missed(&self, seen: &Seen) -> Option<(&Edges, LineStyle)> {
        let edges = self.edges(seen.camera)?;
        let is_missed = match seen.opacity {
            Opacity::Blended(_) | Opacity::Veil(_) => edges.blended,
            _ => seen.fade < 1.0,
        };
        let style = || {
            self.own_line(seen)
                .0
                .unwrap_or_default()
                .applied_to(&edges.style)
        };
        (is_missed && !self.is_left_out(seen)).then(|| (edges, style()))
    }

    pub fn can_miss(&self, camera: Entity) -> bool {
        self.cameras.get(camera).is_ok_and(|edges| {
            self.opacities.any_ranges() || edges.blended && self.opacities.any_blended()
        })
    }

    pub fn has_changed(&self) -> bool {
        self.no_edges.has_changed()
            || self.unstyled.has_changed()
            || self.own_lines.has_changed()
            || self.cameras.iter().any(|edges| edges.is_changed())
    }
}

/// A mesh whose edges are not looked for in the picture.
#[derive(Clone)]
pub struct Excluded;

impl Redraw for Excluded {
    type Param = EdgeOwners<'static, 'static>;
    const COVERS_OUTLINE: bool = true;
    const READS_DEPTH: bool = false;

    fn is_used(owners: &SystemParamItem<Self::Param>, camera: Entity, _: &CameraNeeds) -> bool {
        owners.cameras.contains(camera)
            && (owners.no_edges.is_used(camera)
                || owners.unstyled.is_used(camera)
                || owners.opacities.any_ranges())
    }

    fn has_changed(owners: &SystemParamItem<Self::Param>) -> bool {
        owners.has_changed()
    }

    fn of(owners: &SystemParamItem<Self::Param>, seen: &Seen) -> [Option<(Self, u64)>; 2] {
        let is_excluded = seen.fade < 1.0 || owners.is_left_out(seen);
        [is_excluded.then_some((Self, 0)), None]
    }
}
