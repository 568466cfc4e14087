//! Keeps an HDR camera's tonemapper from altering styled colours, which are already final.
//!
//! No tonemapper can output every colour, so applying its inverse first would not work. Instead, styled pixels are
//! marked with an alpha slightly above 1, which blending and MSAA carry along. The marks are saved after the main pass,
//! since effects such as depth of field drop alpha, and a tonemapping pass that reads them replaces Bevy's. Without
//! HDR, each material tonemaps in its own shader, and none of this runs.

mod lens;

use bevy::{
    core_pipeline::tonemapping::{DebandDither, Tonemapping, TonemappingLuts, get_lut_bindings},
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        camera::ExtractedCamera,
        render_asset::RenderAssets,
        render_resource::*,
        sync_world::MainEntity,
        texture::{FallbackImage, GpuImage},
        view::{ColorGrading, ExtractedView, prepare_view_targets},
    },
    shader::load_shader_library,
};

use super::{
    camera_needs::CameraNeeds,
    display::INK,
    graph::{Draw, Graphs, PlanPasses, Stage, Texture, fullscreen},
};

const SHADER: &str = "embedded://bevy_stylize/render/tonemapping/tonemapping.wgsl";

/// Multiplies the destination alpha by the blend constant, which marks the existing pixels as final.
const REMARKING: BlendState = BlendState {
    color: BlendComponent::OVER,
    alpha: BlendComponent {
        dst_factor: BlendFactor::Constant,
        ..BlendComponent::OVER
    },
};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "tonemapping.wgsl");
    let preparing = (
        (mark_backgrounds.in_set(RenderSystems::PrepareViews)).before(prepare_view_targets),
        plan.in_set(PlanPasses::Tonemapping),
    );
    (app.add_plugins(lens::plugin).sub_app_mut(RenderApp)).add_systems(Render, preparing);
}

fn mark_backgrounds(
    mut views: Query<(&MainEntity, &mut ExtractedCamera), With<Camera3d>>,
    needs: Res<CameraNeeds>,
) {
    for (main, mut camera) in &mut views {
        if camera.hdr
            && needs.get(main.id()).has_background
            && let ClearColorConfig::Custom(color) = &mut camera.clear_color
        {
            color.set_alpha(color.alpha() * INK.alpha);
        }
    }
}

fn plan(
    views: Query<(Entity, &ExtractedView, &Tonemapping, Option<&DebandDither>), With<Camera3d>>,
    (images, fallback): (Res<RenderAssets<GpuImage>>, Res<FallbackImage>),
    (tables, needs): (Res<TonemappingLuts>, Res<CameraNeeds>),
    lenses: Res<lens::Lenses>,
    mut graphs: ResMut<Graphs>,
) {
    let has_background = needs.cameras.values().any(|it| it.has_background);
    let is_marked = needs.has_models || needs.has_passes || has_background;
    for (entity, view, method, dither) in views.iter().filter(|it| is_marked && it.2.is_enabled()) {
        let Some(graph) = graphs.get_mut(&entity).filter(|it| it.view.is_hdr) else {
            continue;
        };
        let needs = graph.view.needs;
        let draw = |entry_point, blend| {
            // The LUT uses the linear sampler that every draw has at binding 14.
            let draw = Draw::new(fullscreen(SHADER, entry_point, blend))
                .number("TONEMAPPING_LUT_TEXTURE_BINDING_INDEX", 3)
                .number("TONEMAPPING_LUT_SAMPLER_BINDING_INDEX", 14);
            let defs = bevys_defs(*method, dither, &view.color_grading).into_iter();
            defs.fold(draw, |draw, (name, is_on)| draw.define(name, is_on))
        };
        // The finished image of an earlier camera must not be tonemapped again.
        if needs.is_over_finished {
            let keep = draw("keep_below", Some(REMARKING));
            graph.pass_at(Stage::BeforeOpaque, "keep_below", Texture::COLOR, [keep]);
        }
        let kinds = graph.sized(graph.view.size, TextureFormat::R8Unorm, None);
        let save = draw("save_kinds", None).read(0, Texture::PICTURE);
        graph.pass_at(Stage::AfterMainPass, "save_kinds", kinds, [save]);
        let kinds = lenses.follow(graph, kinds);

        let table = graph.given(get_lut_bindings(&images, &tables, method, &fallback).0);
        let tonemap = (draw("tonemap", None).read(0, Texture::PICTURE))
            .read(1, kinds)
            .read_in(0, 3, Some(table));
        graph.pass_at(Stage::Tonemapping, "tonemap", Texture::PICTURE, [tonemap]);
    }
}

/// The shader defs that Bevy's own tonemapping pass would have.
fn bevys_defs(
    method: Tonemapping,
    dither: Option<&DebandDither>,
    grading: &ColorGrading,
) -> [(&'static str, bool); 5] {
    let method = match method {
        Tonemapping::None => "TONEMAP_METHOD_NONE",
        Tonemapping::Reinhard => "TONEMAP_METHOD_REINHARD",
        Tonemapping::ReinhardLuminance => "TONEMAP_METHOD_REINHARD_LUMINANCE",
        Tonemapping::AcesFitted => "TONEMAP_METHOD_ACES_FITTED",
        Tonemapping::AgX => "TONEMAP_METHOD_AGX",
        Tonemapping::SomewhatBoringDisplayTransform => {
            "TONEMAP_METHOD_SOMEWHAT_BORING_DISPLAY_TRANSFORM"
        }
        Tonemapping::TonyMcMapface => "TONEMAP_METHOD_TONY_MC_MAPFACE",
        Tonemapping::BlenderFilmic => "TONEMAP_METHOD_BLENDER_FILMIC",
        Tonemapping::KhronosPbrNeutral => "TONEMAP_METHOD_PBR_NEUTRAL",
    };
    let global = &grading.global;
    let is_balanced = global.temperature != 0.0 || global.tint != 0.0;
    let has_sections = grading.all_sections().any(|it| *it != default());
    [
        (method, true),
        ("DEBAND_DITHER", dither == Some(&DebandDither::Enabled)),
        ("HUE_ROTATE", global.hue != 0.0),
        ("WHITE_BALANCE", is_balanced),
        ("SECTIONAL_COLOR_GRADING", has_sections),
    ]
}
