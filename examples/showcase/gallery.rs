//! One statue in every lighting model, each with its label.

use bevy::{camera::visibility::RenderLayers, math::bounding::Aabb3d, prelude::*};
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use bevy_panorbit_camera::PanOrbitCamera;
use bevy_stylize::prelude::*;

use crate::{
    camera::Framing,
    common::{
        diorama::{
            parts::{Site, turned},
            statue,
        },
        scenery::Plan,
    },
};

const LOOKS: [&str; 10] = [
    "standard",
    "gouraud",
    "phong",
    "blinn-phong",
    "silhouette",
    "toon",
    "gooch",
    "hatching",
    "cross-hatching",
    "stippling",
];

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, label);
}

#[derive(Component)]
struct Exhibit;

pub fn framing() -> Framing {
    let bounds = Aabb3d::new(Vec3::ZERO, vec3(4.5, 3.0, 1.0));
    Framing(Plan::daylit(
        bounds,
        vec3(-0.3, 1.5, 10.5),
        vec3(-0.3, -0.45, 0.0),
    ))
}

/// Each statue has its own look, and opts out of the camera's.
pub fn spawn(world: &mut World) -> Entity {
    let gallery = world
        .spawn((
            Transform::IDENTITY,
            Visibility::default(),
            Unstyled,
            Unfiltered,
        ))
        .id();
    for (index, name) in LOOKS.into_iter().enumerate() {
        let mut site = Site::new(world, name);
        statue::spawn(&mut site, turned(0.0, 0.0, 0.0, 0.35));
        let root = site.root;
        let place = Transform::from_xyz(
            (index % 5) as f32 * 1.6 - 3.2,
            0.2 - (index / 5) as f32 * 3.05,
            0.0,
        );
        let look = Stylize(Look::named(name).unwrap_or_default());
        world
            .entity_mut(root)
            .insert((Exhibit, look, place, ChildOf(gallery)));
    }
    gallery
}

fn label(
    exhibits: Query<(&Name, &GlobalTransform), (With<Exhibit>, Without<RenderLayers>)>,
    camera: Single<(&Camera, &GlobalTransform), With<PanOrbitCamera>>,
    mut egui: EguiContexts,
) -> Result {
    let painter = egui.ctx_mut()?.layer_painter(egui::LayerId::background());
    let (camera, eye) = *camera;
    for (name, place) in &exhibits {
        if let Ok(foot) = camera.world_to_viewport(eye, place.translation() + vec3(0.0, -0.1, 0.6))
        {
            let text = painter.layout_no_wrap(
                name.into(),
                egui::FontId::proportional(15.0),
                egui::Color32::WHITE,
            );
            let area =
                egui::Align2::CENTER_TOP.anchor_size(egui::pos2(foot.x, foot.y), text.size());
            painter.rect_filled(
                area.expand2(egui::vec2(6.0, 2.0)),
                4.0,
                egui::Color32::from_black_alpha(210),
            );
            painter.galley(area.min, text, egui::Color32::WHITE);
        }
    }
    Ok(())
}
