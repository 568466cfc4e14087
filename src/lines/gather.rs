//! Lists the lines that each camera sees, in batches of one mesh and one style.

use core::any::TypeId;
use std::sync::Arc;

use bevy::{
    camera::visibility::VisibleEntities,
    ecs::{entity::EntityHashMap, system::SystemParam},
    platform::collections::HashMap,
    prelude::*,
    render::sync_world::RenderEntity,
};

use super::{
    api::*,
    geometry::{Geometries, Geometry},
    pose::Poser,
    uniform::{Pen, Viewing},
};
use crate::{
    camera_needs::{CameraNeeds, MeetNeeds, Unfiltered},
    inherit::{Inherited, Unstyled},
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Frames>()
        .add_systems(Last, gather.before(MeetNeeds));
}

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

pub(super) struct Batch {
    pub method: Method,
    pub pen: Pen,
    pub geometry: Arc<Geometry>,
    pub is_mirrored: bool,
    /// Where each instance's pose begins in [`Frames::poses`].
    pub instances: Vec<u32>,
}

pub(super) struct Frame {
    pub view: Entity,
    pub batches: Vec<Batch>,
    pub edges: Option<Pen>,
}

/// This frame's lines. The render world takes them over.
#[derive(Resource, Default)]
pub(super) struct Frames {
    pub cameras: EntityHashMap<Frame>,
    /// For each instance: its morph weights, one to a texel, and then the three rows of its
    /// transform, or of each of its joints'.
    pub poses: Vec<Vec4>,
}

impl Frame {
    pub fn has(&self, method: Method) -> bool {
        self.batches.iter().any(|batch| batch.method == method)
    }

    fn reads_depth(&self) -> bool {
        self.edges.is_some() || self.has(Method::Features) || self.has(Method::Mask)
    }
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
enum Line<'a> {
    Hull(&'a MeshOutline),
    /// An outline on a mesh that is not solid, whose back faces would show through it.
    Contour(&'a MeshOutline),
    Features(&'a FeatureLines),
    Excluded,
    Mask {
        is_cut_out: bool,
    },
    /// The share of a line's width that lies outside the mesh.
    HullMask(&'a LineStyle, f32),
}

/// What a camera has that a mesh can be left out of.
#[derive(Clone, Copy)]
struct Filters {
    edges: bool,
    effects: bool,
}

impl Styles<'_, '_> {
    fn are_unused(&self, filters: Filters) -> bool {
        let has_exclusions = filters.edges
            && !(self.no_edges.is_empty() && self.unstyled.is_empty())
            || filters.effects && !self.unfiltered.is_empty();
        self.outlines.is_empty() && self.features.is_empty() && !has_exclusions
    }

    fn material(&self, mesh: Entity) -> Option<&StandardMaterial> {
        self.materials.get(self.slots.get(mesh).ok()?)
    }

    /// Each line comes with a number that is equal for equal settings.
    fn lines_of(&self, mesh: Entity, filters: Filters) -> impl Iterator<Item = (Line<'_>, u64)> {
        let outline = self
            .outlines
            .get(mesh)
            .filter(|outline| outline.style.shows());
        let outline = outline.map(|outline| {
            let is_solid = self.material(mesh).is_none_or(|material| {
                material.alpha_mode == AlphaMode::Opaque && material.specular_transmission == 0.0
            });
            let line = if is_solid || outline.see_through {
                Line::Hull(outline)
            } else {
                Line::Contour(outline)
            };
            (line, outline.key)
        });
        let features = self
            .features
            .get(mesh)
            .filter(|features| features.style.shows());
        let features = features.map(|features| (Line::Features(features), features.key));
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
                Some((Line::HullMask(&outline.style, 1.0), *key))
            }
            (_, Some((Line::Features(lines), key))) => {
                Some((Line::HullMask(&lines.style, 0.6), *key))
            }
            _ => None,
        };
        let excluded = is_excluded.then_some((Line::Excluded, 0));
        [outline, features, excluded, mask, hull_mask]
            .into_iter()
            .flatten()
    }
}

impl Line<'_> {
    fn method(&self) -> Method {
        match self {
            Self::Hull(outline) if outline.see_through => Method::SeeThroughHull,
            Self::Hull(_) => Method::Hull,
            Self::Contour(_) | Self::Features(_) => Method::Features,
            Self::Excluded => Method::Excluded,
            Self::Mask { .. } => Method::Mask,
            Self::HullMask(..) => Method::HullMask,
        }
    }

    fn pen(&self, viewing: &Viewing) -> Pen {
        match self {
            Self::Hull(outline) => Pen::new(&outline.style, viewing),
            &Self::HullMask(style, share) => Pen::new(
                &LineStyle {
                    width: style.width * share,
                    ..style.clone()
                },
                viewing,
            ),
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

pub(super) fn gather(
    cameras: Query<
        (
            Entity,
            RenderEntity,
            &Camera,
            &VisibleEntities,
            Option<&Edges>,
            Option<&DistanceFog>,
        ),
        With<Camera3d>,
    >,
    meshes: Query<&Mesh3d>,
    styles: Styles,
    poser: Poser,
    mut geometries: Geometries,
    time: Res<Time>,
    mut needs: ResMut<CameraNeeds>,
    mut frames: ResMut<Frames>,
) {
    *frames = default();
    for (entity, view, camera, visible, edges, fog) in
        cameras.iter().filter(|(_, _, camera, ..)| camera.is_active)
    {
        let viewing = Viewing {
            scale_factor: camera.target_scaling_factor().unwrap_or(1.0),
            fog,
            seconds: time.elapsed_secs_f64(),
        };
        let edges = edges
            .filter(|edges| edges.style.shows())
            .map(|edges| Pen::for_edges(edges, &viewing));
        let filters = Filters {
            edges: edges.is_some(),
            effects: needs.mask.contains(&entity),
        };
        let seen = if styles.are_unused(filters) {
            &[]
        } else {
            visible.get(TypeId::of::<Mesh3d>())
        };

        let mut batches = HashMap::new();
        for &mesh in seen {
            let mut lines = styles.lines_of(mesh, filters).peekable();
            let start = frames.poses.len() as u32;
            if lines.peek().is_some()
                && let Ok(asset) = meshes.get(mesh)
                && let Some(geometry) = geometries.get(asset.id())
                && let Some(is_mirrored) = poser.pose(mesh, geometry, &mut frames.poses)
            {
                for (line, settings) in lines {
                    let method = line.method();
                    let batch = batches
                        .entry((method, settings, asset.id(), is_mirrored))
                        .or_insert_with(|| Batch {
                            method,
                            pen: line.pen(&viewing).on(geometry),
                            geometry: geometry.clone(),
                            is_mirrored,
                            instances: Vec::new(),
                        });
                    batch.instances.push(start);
                }
            }
        }

        let mut batches: Vec<_> = batches.into_iter().collect();
        // A steady order keeps overlapping lines from flickering.
        batches.sort_by_key(|(key, _)| *key);
        let batches: Vec<_> = batches.into_iter().map(|(_, batch)| batch).collect();
        if edges.is_some() || !batches.is_empty() {
            let frame = Frame {
                view,
                batches,
                edges,
            };
            if frame.reads_depth() {
                needs.depth.insert(entity);
            }
            frames.cameras.insert(entity, frame);
        }
    }
}
