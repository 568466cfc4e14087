//! Thumbnails of the game's own scene in each finished look.
//!
//! As in a comparison, the one camera draws each look for a few frames, behind a still of what it showed.

use bevy::{asset::RenderAssetUsages, prelude::*, render::render_resource::TextureFormat};
use bevy_egui::{
    EguiTextureHandle, EguiUserTextures,
    egui::{self, Button, TextureId},
};

use super::compare::{Comparison, restore_camera};
use crate::{
    look::{
        StandIn,
        api::{Look, WarmLooks},
        apply,
    },
    post::stack::Wipe,
    render::{background::NprProgress, compiling::QuietFrames},
    style::StyleSystems,
};

/// In egui's points. The images have twice as many pixels each way.
const SIZE: UVec2 = uvec2(160, 90);
const COLUMNS: usize = 4;
const CORNER: [f32; 2] = [336.0, 8.0];

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, advance.before(StyleSystems::ApplyLooks))
        .add_observer(restore_camera::<Gallery>);
}

/// On the camera whose thumbnails are on show.
#[derive(Component, Default)]
pub(super) struct Gallery {
    thumbnails: Vec<(Handle<Image>, Option<TextureId>)>,
    /// The cover is the first, then each look has one, and the camera's own look is the last.
    steps_begun: usize,
}

fn names() -> impl Iterator<Item = &'static str> {
    Look::names()
        .take_while(|&name| name != "standard")
        .chain(["standard"])
}

pub(super) fn open(mut camera: EntityWorldMut) {
    camera
        .remove::<(Comparison, Gallery)>()
        .insert(Gallery::default());
}

fn advance(
    camera: Single<(Entity, &mut Gallery, Has<Comparison>), Without<WarmLooks>>,
    (progress, quiet): (Res<NprProgress>, Res<QuietFrames>),
    (mut images, mut textures): (ResMut<Assets<Image>>, Option<ResMut<EguiUserTextures>>),
    mut commands: Commands,
) {
    let (entity, mut gallery, is_comparing) = camera.into_inner();
    let (mut camera, step) = (commands.entity(entity), gallery.steps_begun);
    if is_comparing {
        camera.try_remove::<Gallery>();
        return;
    }
    let last = names().count() + 1;
    if progress.has_jobs() {
        quiet.reset();
    }
    if step > last + 1 || step > 0 && !quiet.is_settled() {
        return;
    }
    quiet.reset();
    gallery.steps_begun += 1;
    let look = (step.checked_sub(1)).and_then(|index| Look::named(names().nth(index)?));
    let thumbnail = look.as_ref().map(|_| {
        let size = 2 * SIZE;
        let mut image =
            Image::new_target_texture(size.x, size.y, TextureFormat::Rgba8UnormSrgb, None);
        image.asset_usage = RenderAssetUsages::all();
        let image = images.add(image);
        // egui forgets it when the image is dropped.
        let shown = (textures.as_mut()).map(|it| it.add_image(EguiTextureHandle::Weak(image.id())));
        gallery.thumbnails.push((image.clone(), shown));
        (image, size)
    });
    camera.queue_silenced(move |mut camera: EntityWorldMut| {
        // The panel may have closed the gallery since this was queued.
        if !camera.contains::<Gallery>() {
            return;
        }
        match step > last {
            true => camera.remove::<Wipe>(),
            false => camera.insert(Wipe {
                cover: Some(0),
                thumbnail,
                ..default()
            }),
        };
        match look {
            Some(look) => camera.insert(StandIn(look)),
            None => camera.remove::<StandIn>(),
        };
        apply(camera);
    });
}

/// Returns a look that has been clicked.
pub(super) fn show(context: &egui::Context, mut camera: EntityWorldMut) -> Option<Look> {
    let gallery = camera.get::<Gallery>()?;
    let (mut is_open, mut picked) = (true, None);
    let window = egui::Window::new("Looks")
        .open(&mut is_open)
        .default_pos(CORNER);
    let size = egui::vec2(SIZE.x as f32, SIZE.y as f32);
    window.collapsible(false).auto_sized().show(context, |ui| {
        egui::Grid::new("thumbnails").show(ui, |ui| {
            for (index, name) in names().enumerate() {
                let button = match gallery.thumbnails.get(index).and_then(|it| it.1) {
                    Some(image) => Button::image((image, size)).frame(false),
                    None => Button::new("…").min_size(size),
                };
                ui.vertical(|ui| {
                    let button = ui.add(button);
                    if (button | ui.selectable_label(false, name)).clicked() {
                        picked = Look::named(name);
                    }
                });
                if (index + 1) % COLUMNS == 0 {
                    ui.end_row();
                }
            }
        });
    });
    if !is_open || picked.is_some() {
        camera.remove::<Gallery>();
    }
    picked
}
