//! Decides which meshes get a camera's `Edges`, and with which per-mesh overrides.

use bevy::{ecs::system::SystemParam, platform::collections::HashMap, prelude::*};

use super::settings::{EdgeGroup, Edges};
use crate::{
    geometry::{Opacities, Opacity, Roles, Seen, pack_color},
    lines::shared::{
        edge_detection::OwnLines,
        style::LineStyle,
        table::{place, table},
        view::WIDEST,
    },
    settings::TweakValue,
    style::{
        EDGE_COLOR, EDGE_WIDTH, Inherited, NoEdges, NoInnerEdges, StyleTweak, Unstyled,
        inherited_marker, tweakable_by,
    },
};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((
        inherited_marker::<NoEdges>,
        inherited_marker::<NoInnerEdges>,
        inherited_marker::<Unstyled>,
        inherited_marker::<OwnLine>,
        tweakable_by(|tweak, marker: &mut Option<NoEdges>, _| {
            *marker = marker.or(tweak.switches_off("edges").then_some(NoEdges));
        }),
        tweakable_by(|tweak, own: &mut Option<OwnLine>, _| *own = OwnLine::of(tweak)),
        inherited_marker::<EdgeGroup>,
    ));
}

/// A mesh's overrides of the edge width and colour, taken from its `StyleTweak`.
#[derive(Component, Reflect, Clone, Default, PartialEq)]
pub struct OwnLine {
    pub width: Option<f32>,
    pub color: Option<Color>,
}

impl OwnLine {
    fn of(tweak: &StyleTweak) -> Option<Self> {
        let width = tweak.get(EDGE_WIDTH).and_then(TweakValue::number);
        let width = (width.filter(|it| !it.is_nan())).map(|it| (it as f32).clamp(0.0, WIDEST));
        let color = tweak.get(EDGE_COLOR).and_then(TweakValue::color);
        let own = Self { width, color };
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
    masses: Res<'w, Inherited<NoInnerEdges>>,
    unstyled: Res<'w, Inherited<Unstyled>>,
    own_lines: Res<'w, Inherited<OwnLine>>,
    groups: Res<'w, Inherited<EdgeGroup>>,
    opacities: Opacities<'w, 's>,
}

impl EdgeOwners<'_, '_> {
    pub fn edges(&self, camera: Entity) -> Option<&Edges> {
        self.cameras.get(camera).ok().map(Ref::into_inner)
    }

    /// Assigns the meshes' roles for edge detection, and returns the table of their line overrides, if any.
    pub fn give_roles(
        &self,
        camera: Entity,
        meshes: &[Entity],
        roles: &mut Roles,
    ) -> Option<OwnLines> {
        let (style, meshes) = (&self.edges(camera)?.style, meshes.iter().copied());
        if self.no_edges.is_used(camera)
            || self.unstyled.is_used(camera)
            || self.opacities.any_ranges()
        {
            let fades = |mesh| self.opacities.fade(mesh, camera).is_some_and(|it| it < 1.0);
            let left_out = (meshes.clone()).filter(|&it| self.is_left_out(it, camera) || fades(it));
            left_out.for_each(|mesh| roles.of(camera, mesh).has_no_edges = true);
        }
        if self.masses.is_used(camera) {
            let masses = (meshes.clone()).filter(|&it| self.masses.get(it, camera).is_some());
            masses.for_each(|mesh| roles.of(camera, mesh).has_no_inner_edges = true);
        }
        if !self.groups.is_empty() {
            let grouped = (meshes.clone()).filter_map(|it| Some((it, self.groups.own(it)?)));
            grouped.for_each(|(mesh, group)| roles.of(camera, mesh).group = Some(group.0));
        }
        let (mut places, mut lines) = (HashMap::new(), Vec::new());
        for mesh in meshes.take_while(|_| !self.own_lines.is_empty()) {
            if let Some(own) = self.own_lines.get(mesh, camera) {
                roles.of(camera, mesh).own_line = *places.entry(own.key).or_insert_with(|| {
                    lines.push((own.color, own.applied_to(style).width));
                    place(lines.len() - 1, "lines of meshes' own")
                });
            }
        }
        let entry = |&(color, width): &(Option<Color>, f32)| {
            [color.map_or(0, pack_color), width.to_bits(), 0, 0]
        };
        Some(OwnLines {
            widest: lines.iter().map(|it| it.1).reduce(f32::max)?,
            table: table(lines.iter().map(entry)),
        })
    }

    /// The mesh's overrides, and a batching key that is equal for equal overrides.
    pub fn own_line(&self, seen: &Seen) -> (OwnLine, u64) {
        let own = self.own_lines.get(seen.mesh, seen.camera);
        own.map_or_else(default, |own| (OwnLine::clone(own), own.key))
    }

    /// Whether screen-space edge detection handles this mesh.
    pub fn is_searched(&self, seen: &Seen) -> bool {
        seen.fade == 1.0 && !seen.opacity.is_blended() && !self.is_left_out(seen.mesh, seen.camera)
    }

    fn is_left_out(&self, mesh: Entity, camera: Entity) -> bool {
        self.no_edges.get(mesh, camera).is_some() || self.unstyled.get(mesh, camera).is_some()
    }

    /// The camera's `Edges` and this mesh's style, if edge detection cannot handle the mesh: a blended mesh writes no
    /// depth, and a fading one has an edge at every pixel of its dither.
    pub fn missed(&self, seen: &Seen) -> Option<(&Edges, LineStyle)> {
        let edges = self.edges(seen.camera)?;
        let is_missed = match seen.opacity {
            Opacity::Blended(_) | Opacity::Veil(_) => edges.blended,
            _ => seen.fade < 1.0,
        };
        (is_missed && !self.is_left_out(seen.mesh, seen.camera))
            .then(|| (edges, self.own_line(seen).0.applied_to(&edges.style)))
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
