//! The inverted hull.

mod settings;

use bevy::{
    ecs::system::{SystemParam, SystemParamItem},
    prelude::*,
    shader::load_shader_library,
};

pub use self::settings::MeshOutline;
use super::shared::view::{LineViews, OVER};
use crate::{
    geometry::{Batches, Planner, Primitives, Program, Redraw, View, ViewTexture, redraw},
    render::camera_needs::CameraNeeds,
    style::{Inherited, Style, inherited},
};

const SHADER: &str = "embedded://bevy_stylize/lines/outline/outline.wgsl";

pub(super) const HULL: Program = Program {
    vertex: Some((SHADER, "vertex", Primitives::BackFaces)),
    fragment: Some((SHADER, "fragment")),
    blend: OVER,
};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "outline.wgsl");
    app.add_plugins((inherited::<MeshOutline>, redraw::<Hull>));
}

#[derive(SystemParam)]
pub(super) struct Outlines<'w, 's> {
    pub styles: Res<'w, Inherited<MeshOutline>>,
    slots: Query<'w, 's, &'static MeshMaterial3d<StandardMaterial>>,
    materials: Res<'w, Assets<StandardMaterial>>,
}

impl Outlines<'_, '_> {
    pub fn material(&self, mesh: Entity) -> Option<&StandardMaterial> {
        self.materials.get(self.slots.get(mesh).ok()?)
    }

    /// A mesh's outline, and whether a hull can draw it. Back faces would show through a mesh that
    /// is not solid, so feature lines draw its silhouette instead.
    pub fn get(&self, mesh: Entity) -> Option<(&Style<MeshOutline>, bool)> {
        let outline = self.styles.get(mesh).filter(|it| it.style.shows())?;
        let is_solid = self.material(mesh).is_none_or(|material| {
            material.alpha_mode == AlphaMode::Opaque && material.specular_transmission == 0.0
        });
        Some((outline, is_solid || outline.see_through))
    }
}

#[derive(Clone)]
pub(super) struct Hull(Style<MeshOutline>);

impl Redraw for Hull {
    type Param = Outlines<'static, 'static>;
    const READS_DEPTH: bool = false;

    fn is_used(outlines: &SystemParamItem<Self::Param>, _: Entity, _: &CameraNeeds) -> bool {
        !outlines.styles.is_empty()
    }

    fn has_changed(outlines: &SystemParamItem<Self::Param>) -> bool {
        outlines.styles.has_changed()
    }

    fn of(outlines: &SystemParamItem<Self::Param>, mesh: Entity) -> [Option<(Self, u64)>; 2] {
        let hull = outlines.get(mesh).filter(|&(_, is_hull)| is_hull);
        [
            hull.map(|(style, _)| (Self(style.clone()), style.key)),
            None,
        ]
    }
}

pub(super) fn plan(mut planner: Planner, hulls: Res<Batches<Hull>>, lines: Res<LineViews>) {
    for view in planner.views() {
        if hulls.of(view.camera).any(|(hull, _)| !hull.0.see_through) {
            draw_hulls(&mut planner, &view, &hulls, &lines, None);
        }
    }
}

/// In a depth buffer of their own, only the outlined meshes can hide the hulls.
pub(super) fn plan_see_through(
    mut planner: Planner,
    hulls: Res<Batches<Hull>>,
    lines: Res<LineViews>,
) {
    for view in planner.views() {
        let own = hulls.of(view.camera).filter(|(hull, _)| hull.0.see_through);
        if let Some(depth) = planner.depth_of(&view, own.map(|(_, meshes)| meshes), false) {
            draw_hulls(&mut planner, &view, &hulls, &lines, Some(depth));
        }
    }
}

fn draw_hulls(
    planner: &mut Planner,
    view: &View,
    hulls: &Batches<Hull>,
    lines: &LineViews,
    own_depth: Option<ViewTexture>,
) {
    let see_through = own_depth.is_some();
    let draws = (hulls.of(view.camera))
        .filter(|(hull, _)| hull.0.see_through == see_through)
        .map(|(hull, meshes)| lines.draw(view, &HULL, &hull.0.style).meshes(meshes));
    let name = if see_through {
        "see_through_outlines"
    } else {
        "outlines"
    };
    let targets = (
        Some(ViewTexture::Color),
        own_depth.or(Some(ViewTexture::Depth)),
    );
    planner.pass(view, name, targets, draws);
}
