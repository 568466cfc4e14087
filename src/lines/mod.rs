//! Three line techniques that share one style: inverted hulls, feature lines and screen-space edge detection. Also
//! highlights, and the mask that keeps effects off the lines of `Unfiltered` meshes.

mod edges;
mod feature_lines;
mod highlight;
mod margin;
mod mask;
mod outline;
mod shared;

use bevy::{
    prelude::*,
    render::{Render, RenderApp},
};

use crate::{
    geometry::redraw,
    render::{
        camera_needs::{CameraNeeds, NoteNeeds},
        graph::PlanPasses,
        has_renderer,
    },
    settings::registry::{Scope, register_component},
    style::{MaterialTweaks, StyleSystems, StyleTweak},
};

pub(crate) mod api {
    pub use super::{
        edges::{EdgeGroup, Edges},
        feature_lines::{FeatureLines, HiddenLines, LineStrokes, StrokeTool},
        highlight::{HiddenHighlight, Highlight},
        outline::MeshOutline,
        shared::style::{LineFade, LineStyle, LineTint, LineWeight, WidthUnit, Wobble},
    };
}

pub(crate) fn plugin(app: &mut App) {
    register_component::<api::MeshOutline>(app, Scope::Meshes);
    register_component::<api::FeatureLines>(app, Scope::Meshes);
    register_component::<api::Edges>(app, Scope::Camera);
    if !has_renderer(app) {
        return;
    }
    // A tweak can add lines too.
    type Lines = Or<(
        With<api::MeshOutline>,
        With<api::FeatureLines>,
        With<api::Edges>,
        With<api::Highlight>,
        With<StyleTweak>,
        With<MaterialTweaks>,
    )>;
    let note_lines = |lines: Query<(), Lines>, mut needs: ResMut<CameraNeeds>| {
        needs.has_passes |= !lines.is_empty()
    };
    app.configure_sets(PostUpdate, NoteNeeds.in_set(StyleSystems::Inherit))
        .add_systems(PostUpdate, note_lines.in_set(NoteNeeds));
    app.add_plugins((
        shared::plugin,
        outline::plugin,
        feature_lines::plugin,
        edges::plugin,
        redraw::<mask::Spared>,
        highlight::plugin,
        margin::plugin,
    ));
    // Edge detection comes first, or it would find the hulls in the depth buffer.
    let passes = (
        margin::begin,
        edges::plan_blocks,
        edges::plan,
        outline::plan::<false>,
        feature_lines::plan,
        mask::plan,
        margin::plan,
        outline::plan::<true>,
        highlight::plan,
        highlight::plan_2d,
    );
    (app.sub_app_mut(RenderApp)).add_systems(Render, passes.chain().in_set(PlanPasses::Lines));
}
