//! A post effect that shows the inputs of lines and strokes: depth, normals, object ids or flow.

use bevy::{asset::embedded_asset, prelude::*};
use bevy_egui::egui::Ui;

use super::widgets;
use crate::{effect::*, post::stack::add_effect};

/// On a camera: shows what its lines and strokes are made from, to learn why one is there. It needs
/// [`NprInspectorPlugin`](crate::NprInspectorPlugin), whose panel has a menu for it.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[reflect(Component, Clone, Debug, PartialEq)]
pub enum DebugView {
    /// Nearer is lighter, with a stripe for each quarter of a doubling of the distance.
    Depth,
    /// In world space, with x as red, y as green and z as blue.
    Normals,
    /// A colour for each object, as `Edges::objects` tells them apart.
    Ids,
    /// A hue for the direction in which brush strokes run, and grey where there is none.
    Flow,
}

pub(super) fn plugin(app: &mut App) {
    embedded_asset!(app, "debug_view.wgsl");
    add_effect::<DebugView>(app);
}

impl PostEffect for DebugView {
    const ORDER: i32 = i32::MAX - 1;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/inspector/debug_view.wgsl".into()
    }

    fn reads(&self) -> Reads {
        match self {
            Self::Flow => Reads::Picture,
            _ => Reads::DepthAndNormals,
        }
    }

    fn layers(&self, _: &Camera) -> Vec<Layer> {
        Vec::from_iter((*self == Self::Ids).then_some(Layer::Ids))
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let flow = (*self == Self::Flow).then(|| Flow::of(plan));
        let step = Vec4::splat(flow.as_ref().map_or(1.0, |it| it.step));
        let (entry_point, input) = match self {
            Self::Depth => ("show_depth", plan.depth()),
            Self::Normals => ("show_normals", plan.normals()),
            Self::Ids => ("show_ids", plan.layer(Layer::Ids)),
            Self::Flow => ("show_flow", flow.map(|it| it.tensor)),
        };
        // The ids need a `u32` texture binding, so the input is bound twice.
        let inputs = input.map(|it| [it, it]);
        inputs.map_or(picture, |it| {
            plan.pass(entry_point, &step).read_all(it).write_picture()
        })
    }
}

pub(super) fn menu(ui: &mut Ui, mut camera: EntityWorldMut) {
    use DebugView::*;
    let name = |view: Option<DebugView>| view.map_or("Off".into(), |it| format!("{it:?}"));
    let current = camera.get::<DebugView>().copied();
    widgets::menu(ui, "Debug view", &name(current), |ui| {
        for view in [None, Some(Depth), Some(Normals), Some(Ids), Some(Flow)] {
            if ui.selectable_label(view == current, name(view)).clicked() {
                match view {
                    Some(view) => camera.insert(view),
                    None => camera.remove::<DebugView>(),
                };
            }
        }
    });
}
