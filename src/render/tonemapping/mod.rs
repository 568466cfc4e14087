//! Keeps an HDR camera's tonemapper off the colours that were chosen.
//!
//! No tonemapper can show them all, so no inverse of one would do. Instead, what is styled marks its
//! pixels in the picture's alpha, which blending and MSAA carry along. The marks are saved after the
//! main pass, since depth of field and its like drop them, and a pass that knows them takes the place
//! of Bevy's. Without HDR, each material tonemaps by itself, and none of this runs.

mod node;
mod pipeline;

use bevy::{
    core_pipeline::tonemapping::{DebandDither, Tonemapping},
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        camera::ExtractedCamera,
        render_resource::*,
        sync_world::MainEntity,
        view::{ExtractedView, prepare_view_targets},
    },
    shader::load_shader_library,
};

use self::{
    node::{Passes, Prepared},
    pipeline::Key,
};
use super::{
    camera_needs::{CameraNeeds, PrepareLayers},
    display::INK,
    pipelines::{self, Pipelines},
    scratch::Scratch,
};

const KINDS: TextureFormat = TextureFormat::R8Unorm;

/// Multiplies the alpha that is there by the blend constant.
const REMARKING: BlendState = BlendState {
    color: BlendComponent::OVER,
    alpha: BlendComponent {
        dst_factor: BlendFactor::Constant,
        ..BlendComponent::OVER
    },
};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "tonemapping.wgsl");
    pipelines::plugin::<Key>(app);
    let preparing = (
        (mark_backgrounds.in_set(RenderSystems::PrepareViews)).before(prepare_view_targets),
        // Before any other pass has taken a scratch texture and given it back.
        (prepare.in_set(RenderSystems::PrepareResources)).before(PrepareLayers),
    );
    app.sub_app_mut(RenderApp).add_systems(Render, preparing);
    node::plugin(app);
}

fn mark_backgrounds(
    mut views: Query<(&MainEntity, &mut ExtractedCamera), With<Camera3d>>,
    needs: Res<CameraNeeds>,
) {
    for (main, mut camera) in &mut views {
        if camera.hdr
            && needs.backgrounds.contains(&main.id())
            && let ClearColorConfig::Custom(color) = &mut camera.clear_color
        {
            color.set_alpha(color.alpha() * INK.alpha);
        }
    }
}

fn prepare(
    views: Query<
        (
            (Entity, &MainEntity),
            (&ExtractedCamera, &ExtractedView, &Msaa),
            (&Tonemapping, Option<&DebandDither>),
        ),
        With<Camera3d>,
    >,
    needs: Res<CameraNeeds>,
    mut pipelines: Pipelines<Key>,
    mut scratch: Scratch,
    mut prepared: ResMut<Prepared>,
) {
    prepared.0.clear();
    for ((entity, main), (camera, view, msaa), (&method, dither)) in &views {
        let is_marked = needs.has_models || needs.has_passes || !needs.backgrounds.is_empty();
        let size = camera.physical_target_size;
        let Some(size) = size.filter(|_| is_marked && camera.hdr && method.is_enabled()) else {
            continue;
        };
        let mut defs = pipeline::defs(method, dither, &view.color_grading);
        defs.extend(
            needs
                .all_styled
                .contains(&main.id())
                .then_some("ALL_STYLED"),
        );
        let mut pipeline = |entry_point, format: TextureFormat, blend, samples| {
            let target = ColorTargetState {
                blend,
                ..format.into()
            };
            pipelines.get(&Key {
                entry_point,
                defs: defs.clone(),
                target,
                samples,
            })
        };
        let kinds = TextureDescriptor {
            label: None,
            size: Extent3d {
                width: size.x,
                height: size.y,
                ..default()
            },
            mip_level_count: 1,
            sample_count: 1,
            dimension: TextureDimension::D2,
            format: KINDS,
            usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        let format = view.target_format;
        let passes = Passes {
            method,
            kinds: scratch.take(entity, kinds),
            keep_below: (needs.over_finished.contains(&main.id()))
                .then(|| pipeline("keep_below", format, Some(REMARKING), msaa.samples())),
            save_kinds: pipeline("save_kinds", KINDS, None, 1),
            tonemap: pipeline("tonemap", format, None, 1),
        };
        prepared.0.insert(entity, passes);
    }
}
