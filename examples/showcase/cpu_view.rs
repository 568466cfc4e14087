//! The software renderer's picture, live on the left of the split.

use bevy::prelude::*;
use bevy_egui::egui::{ComboBox, Ui};
use bevy_panorbit_camera::PanOrbitCamera;
use bevy_stylize::prelude::*;

use crate::{
    common::software,
    split::{Left, Split},
};

pub fn plugin(app: &mut App) {
    let image = app.world_mut().add_asset(Image::default());
    app.insert_resource(CpuView { image, name: None })
        .add_systems(
            Last,
            draw.run_if(|split: Res<Split>| split.left == Left::Software),
        );
}

#[derive(Resource)]
pub struct CpuView {
    pub image: Handle<Image>,
    /// Without one, it follows the camera's look where it can.
    name: Option<&'static str>,
}

impl CpuView {
    pub fn show(&mut self, ui: &mut Ui) {
        const FOLLOW: &str = "as the look, or phong";
        ComboBox::from_label("Mode")
            .selected_text(self.name.unwrap_or(FOLLOW))
            .show_ui(ui, |ui| {
                for name in [None].into_iter().chain(software::NAMES.map(Some)) {
                    ui.selectable_value(&mut self.name, name, name.unwrap_or(FOLLOW));
                }
            });
    }
}

fn draw(
    world: &mut World,
    cameras: &mut QueryState<(Entity, &Camera, &Stylize), With<PanOrbitCamera>>,
) -> Result {
    let ((entity, camera, look), view) = (cameras.single(world)?, world.resource::<CpuView>());
    let mode = match view.name {
        Some(name) => {
            Look::named(software::base_look(name)).and_then(|look| software::mode(name, &look))
        }
        None => software::mode("", look),
    };
    let size = camera
        .physical_target_size()
        .unwrap_or_default()
        .max(UVec2::ONE);
    let mut scene = SoftwareScene::from_world(world, entity)?;
    scene.anti_alias = false;
    let (picture, image) = (
        scene.render(&mode.unwrap_or(SoftwareMode::Phong(default())), size)?,
        view.image.id(),
    );
    Ok(world
        .resource_mut::<Assets<Image>>()
        .insert(image, picture)?)
}
