//! A line round the union of some meshes, over the finished picture.
//!
//! Each highlight in turn has its [`shape`] drawn into a mask, whose boundary a [`flood`] then
//! spreads. They all use the same textures.

mod flood;
mod settings;
mod shape;

use bevy::{
    ecs::system::{SystemParamItem, lifetimeless::SRes},
    math::FloatOrd,
    platform::collections::HashMap,
    prelude::*,
    render::{Extract, RenderApp},
    shader::load_shader_library,
};

pub use self::settings::{HiddenHighlight, Highlight};
use self::{
    flood::Flood,
    shape::{SEEN_HULL, Shape},
};
use super::{
    margin::Blurred,
    outline::MeshOutline,
    shared::{
        style::LineStyle,
        view::{LineViews, OVER},
    },
};
use crate::{
    geometry::{
        Draw, Faces, Opacities, Opacity, Planner, Program, Redraw, Redraws, Seen, Stage, Trace,
        ViewTexture, fill, redraw,
    },
    render::camera_needs::{CameraNeeds, HIGHLIGHTS},
    style::{Inherited, Style, inherited_marker},
};

const LAY: Program = fill(
    "embedded://bevy_stylize/lines/highlight/lay.wgsl",
    "fragment",
    OVER,
);

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "lay.wgsl");
    load_shader_library!(app, "flood.wgsl");
    load_shader_library!(app, "shape.wgsl");
    app.add_plugins((inherited_marker::<Highlight>, redraw::<Highlighted>))
        .sub_app_mut(RenderApp)
        .init_resource::<Distances>()
        .add_systems(ExtractSchedule, extract_distances);
}

#[derive(Clone)]
pub(super) struct Highlighted {
    highlight: Style<Highlight>,
    /// If so, this is not the mesh but its hull, which must not count as hiding it.
    hull: Option<LineStyle>,
    faces: Faces,
}

impl Redraw for Highlighted {
    type Param = (
        SRes<Inherited<Highlight>>,
        SRes<Inherited<MeshOutline>>,
        Opacities<'static, 'static>,
    );
    const READS_DEPTH: bool = false;
    const COVERS_OUTLINE: bool = true;

    fn is_used((all, ..): &SystemParamItem<Self::Param>, camera: Entity, _: &CameraNeeds) -> bool {
        all.is_used(camera)
    }

    fn has_changed((all, outlines, _): &SystemParamItem<Self::Param>) -> bool {
        all.has_changed() || outlines.has_changed()
    }

    fn of(
        (all, outlines, opacities): &SystemParamItem<Self::Param>,
        seen: &Seen,
    ) -> [Option<(Self, u64)>; 2] {
        let Some(own) = all
            .get(seen.mesh, seen.camera)
            .filter(|_| seen.strength() > 0.0)
        else {
            return [None, None];
        };
        let faces = opacities.faces(seen.mesh);
        // Batches are sorted by key, and a highlight's must be side by side.
        let key = own.key & !3 | faces as u64;
        let part = |hull, hull_key: u64| {
            (
                Self {
                    highlight: own.clone(),
                    hull,
                    faces,
                },
                key ^ hull_key,
            )
        };
        let outline = (outlines.get(seen.mesh, seen.camera))
            .filter(|it| seen.opacity == Opacity::Solid && it.style.shows());
        let hull = outline.map(|it| {
            part(
                Some(LineStyle {
                    tint: None,
                    ..it.style.clone()
                }),
                it.key,
            )
        });
        [Some(part(None, 0)), hull]
    }
}

/// From a camera to the nearest entity with the highlight that has this key.
#[derive(Resource, Default)]
pub(super) struct Distances(HashMap<(Entity, u64), f32>);

fn extract_distances(
    all: Extract<Res<Inherited<Highlight>>>,
    cameras: Extract<Query<(Entity, &GlobalTransform), With<Camera3d>>>,
    places: Extract<Query<&GlobalTransform>>,
    mut distances: ResMut<Distances>,
) {
    distances.0.clear();
    for (holder, highlight) in all.holders() {
        let place = places.get(holder).map_or(Vec3::ZERO, |it| it.translation());
        for (camera, eye) in &cameras {
            let nearest = distances
                .0
                .entry((camera, highlight.key))
                .or_insert(f32::MAX);
            *nearest = nearest.min(eye.translation().distance(place));
        }
    }
}

pub(super) fn plan(
    mut planner: Planner,
    meshes: Res<Redraws<Highlighted>>,
    (distances, lines): (Res<Distances>, Res<LineViews>),
    (needs, blurred): (Res<CameraNeeds>, Res<Blurred>),
) {
    for view in planner.views() {
        let bodies = meshes.styles(view.camera).filter(|it| it.hull.is_none());
        let mut highlights = Vec::from_iter(bodies.map(|it| &it.highlight));
        highlights.dedup();
        if highlights.is_empty() {
            continue;
        }
        highlights.sort_by_key(|it| {
            let distance = distances.0.get(&(view.camera, it.key));
            (it.priority, distance.map(|it| FloatOrd(-it)))
        });
        // They wait in a layer if effects must bend them, or if lines are to change the depth.
        let is_bent = needs.bent.contains(&view.camera) && !needs.overlays.contains(&view.camera);
        let waits = is_bent || blurred.contains_key(&view.camera);
        let (view, target) = match waits {
            true => (
                view.at(Stage::AfterTransparent),
                planner.layer(&view, view.format, 1),
            ),
            false => (view.at(Stage::AfterEffects), ViewTexture::Picture),
        };
        let (shape, flood) = (
            Shape::new(&mut planner, &view),
            Flood::new(&mut planner, &view),
        );
        for highlight in highlights {
            let posed = meshes
                .posed(view.camera)
                .filter(|it| it.0.highlight == *highlight);
            let bodies = posed
                .clone()
                .filter(|it| it.0.hull.is_none())
                .map(|(it, meshes)| (it.faces, meshes));
            let hulls = posed.filter_map(|(it, meshes)| {
                Some(
                    lines
                        .draw(&view, &SEEN_HULL, it.hull.as_ref()?)
                        .meshes(meshes),
                )
            });
            let traces = (meshes.traced(view.camera))
                .filter(|(it, _)| it.highlight == *highlight && it.hull.is_none());
            let trace = traces.fold(Trace::default(), |all, it| all.union(it.1));
            shape.draw(&mut planner, &view, (bodies, trace), hulls);
            flood.draw(&mut planner, &view, highlight, &shape, &target);
        }
        if is_bent {
            planner.publish(&view, HIGHLIGHTS, &target);
        } else if waits {
            let lay = Draw::new(&LAY)
                .uniform(2, &Vec4::splat(view.resolution))
                .read(target);
            let targets = (Some(ViewTexture::Picture), None);
            planner.pass(
                &view.at(Stage::AfterEffects),
                "highlight_layer",
                targets,
                [lay],
            );
        }
    }
}
