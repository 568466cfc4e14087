//! Before and after: a still of another look covers the left of the picture.
//!
//! A second camera would keep both sides moving, but would break a game's `Single<&Camera>`. So the
//! one camera draws the other look for a few frames whenever it has come to rest, behind a still of
//! what it showed before.

use bevy::prelude::*;
use bevy_egui::egui::{
    self, Color32, CursorIcon, FontId, Sense, Stroke, Ui, WidgetInfo, WidgetType,
};
use smart_default::SmartDefault;

use crate::{
    look::{
        StandIn,
        api::{Look, Stylize, WarmLooks},
        apply,
    },
    post::stack::Wipe,
    render::{background::NprProgress, compiling::QuietFrames},
    style::StyleSystems,
};

/// For this long, a camera must not have moved.
const REST_SECONDS: f32 = 0.25;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, advance.before(StyleSystems::ApplyLooks))
        .add_observer(restore_camera::<Comparison>);
}

/// Shows the camera's own look again when it loses `C`.
pub(super) fn restore_camera<C: Component>(removed: On<Remove, C>, mut commands: Commands) {
    let mut camera = commands.entity(removed.entity);
    camera.try_remove::<(Wipe, StandIn)>().queue_silenced(apply);
}

/// On the camera that is being edited, which has a `Stylize`.
#[derive(Component, SmartDefault)]
pub(super) struct Comparison {
    pub before: Look,
    /// How much of the width that takes.
    #[default(0.5)]
    pub share: f32,
    #[default(Stage::Waiting(0.0))]
    stage: Stage,
    /// Whether the divider was drawn in this frame, which a hidden panel does not do.
    is_shown: bool,
    /// What the still is of.
    view: (Mat4, Option<UVec2>),
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Stage {
    /// With the seconds since the camera last moved.
    Waiting(f32),
    /// The last picture is being kept, to cover what follows.
    Covering,
    DrawingBefore,
    Keeping,
    DrawingAfter,
    Showing,
}

pub(super) fn advance(
    camera: Single<(Entity, &Camera, &GlobalTransform, &mut Comparison), Without<WarmLooks>>,
    (progress, quiet): (Res<NprProgress>, Res<QuietFrames>),
    time: Res<Time<Real>>,
    mut take: Local<u32>,
    mut commands: Commands,
) {
    use Stage::*;
    let (entity, camera, place, mut comparison) = camera.into_inner();
    let clip_from_world = camera.clip_from_view() * Mat4::from(place.affine().inverse());
    let view = (clip_from_world, camera.physical_viewport_size());
    let has_moved = !view.0.abs_diff_eq(comparison.view.0, 1e-4) || view.1 != comparison.view.1;
    if has_moved {
        comparison.view = view;
    }
    let is_shown = core::mem::take(&mut comparison.is_shown);
    let stage = match comparison.stage {
        _ if has_moved || !is_shown => Waiting(0.0),
        Waiting(seconds) if seconds < REST_SECONDS => Waiting(seconds + time.delta_secs()),
        same if !quiet.is_settled() || progress.has_jobs() => same,
        Waiting(_) => {
            *take += 1;
            Covering
        }
        Covering => DrawingBefore,
        DrawingBefore => Keeping,
        Keeping => DrawingAfter,
        DrawingAfter | Showing => Showing,
    };
    let earlier = core::mem::replace(&mut comparison.stage, stage);
    if stage != earlier && stage >= Covering {
        quiet.reset();
    }
    let wipe = Wipe {
        cover: (Covering..Showing).contains(&stage).then_some(*take),
        left: (stage >= Keeping).then_some(*take),
        share: comparison.share,
        thumbnail: None,
    };
    let [had, has] = [earlier, stage].map(|it| matches!(it, DrawingBefore | Keeping));
    (commands.entity(entity)).queue_silenced(move |mut camera: EntityWorldMut| {
        // The panel may have ended the comparison since this was queued.
        if !camera.contains::<Comparison>() {
            return;
        }
        camera.insert(wipe);
        if has == had {
            return;
        }
        let before = camera.get::<Comparison>().filter(|_| has);
        match before.map(|it| it.before.clone()) {
            Some(before) => camera.insert(StandIn(before)),
            None => camera.remove::<StandIn>(),
        };
        apply(camera);
    });
}

/// The menu that begins and ends a comparison, and the line that divides the picture.
pub(super) fn show(ui: &mut Ui, mut camera: EntityWorldMut) {
    let can_compare = camera.contains::<Camera>() && camera.contains::<Stylize>();
    if camera.contains::<Comparison>() {
        divider(ui, &mut camera);
        if ui.selectable_label(true, "Compare").clicked() || !can_compare {
            camera.remove::<Comparison>();
        }
        return;
    }
    let mut before = None;
    let entries = |ui: &mut Ui| {
        if ui.button("With no look").clicked() {
            before = Some(Look::standard());
        }
        if ui.button("With the look as it is now").clicked() {
            before = camera.get::<Stylize>().map(|it| it.0.clone());
        }
    };
    let menu = ui.add_enabled_ui(can_compare, |ui| ui.menu_button("Compare…", entries));
    (menu.inner.response)
        .on_hover_text("Before and after, with a line to drag")
        .on_disabled_hover_text("Choose a camera, and a look for it");
    if let Some(before) = before {
        camera.insert(Comparison {
            before,
            ..default()
        });
    }
}

fn divider(ui: &Ui, camera: &mut EntityWorldMut) -> Option<()> {
    let pixels = camera.get::<Camera>()?.physical_viewport_rect()?.as_rect();
    let [min, max] =
        [pixels.min, pixels.max].map(|it| egui::pos2(it.x, it.y) / ui.pixels_per_point());
    let mut comparison = camera.get_mut::<Comparison>()?;
    comparison.is_shown = true;
    let x = min.x.lerp(max.x, comparison.share);
    let grip = egui::Rect::from_x_y_ranges(x - 8.0..=x + 8.0, min.y..=max.y);
    let area = egui::Area::new("divider".into()).order(egui::Order::Background);
    let area = area.fixed_pos(grip.min).constrain(false);
    let shown = area.show(ui.ctx(), |ui| ui.allocate_rect(grip, Sense::drag()));
    let response = shown.inner.on_hover_cursor(CursorIcon::ResizeHorizontal);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Divider"));
    if let Some(pointer) = response.interact_pointer_pos() {
        comparison.share = f32::inverse_lerp(min.x, max.x, pointer.x).clamp(0.0, 1.0);
    }

    let painter = ui.ctx().layer_painter(response.layer_id);
    painter.vline(x, min.y..=max.y, Stroke::new(4.0_f32, Color32::BLACK));
    painter.vline(x, min.y..=max.y, Stroke::new(2.0_f32, Color32::WHITE));
    let text = match comparison.stage {
        Stage::Waiting(_) => "hold the camera still",
        _ => "before  |  after",
    };
    let label = painter.layout_no_wrap(text.into(), FontId::proportional(13.0), Color32::WHITE);
    let place = egui::Rect::from_center_size(egui::pos2(x, max.y - 24.0), label.size());
    painter.rect_filled(place.expand(5.0), 4.0, Color32::BLACK);
    painter.galley(place.min, label, Color32::WHITE);
    Some(())
}
