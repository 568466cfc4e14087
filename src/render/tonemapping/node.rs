//! Draws the passes of an HDR camera's tonemapping.

use bevy::{
    anti_alias::{contrast_adaptive_sharpening::cas, fxaa::fxaa, smaa::smaa},
    core_pipeline::{
        Core3d, Core3dSystems,
        core_3d::main_opaque_pass_3d,
        tonemapping::{Tonemapping, TonemappingLuts, get_lut_bindings, tonemapping},
    },
    ecs::{entity::EntityHashMap, system::SystemParam},
    prelude::*,
    render::{
        RenderApp,
        diagnostic::RecordDiagnostics,
        render_asset::RenderAssets,
        render_resource::*,
        renderer::{CurrentView, RenderContext},
        texture::{FallbackImage, GpuImage},
        view::{ViewTarget, ViewUniform, ViewUniformOffset, ViewUniforms},
    },
};

use super::pipeline;
use crate::render::{
    bind_groups::{BindGroups, Bound},
    display::INK,
    engine::stand_ins::ReadyPipelines,
    sets::NprSystems,
};

pub(super) fn plugin(app: &mut App) {
    let drawing = (
        (keep_below.in_set(Core3dSystems::MainPass)).before(main_opaque_pass_3d),
        (save_kinds.after(Core3dSystems::MainPass)).before(Core3dSystems::EarlyPostProcess),
        (tonemap.in_set(Core3dSystems::PostProcess))
            .in_set(NprSystems::Tonemap)
            .after(tonemapping)
            .before(fxaa)
            .before(smaa)
            .before(cas)
            .before(NprSystems::DrawEffects),
    );
    let is_used = |view: Res<CurrentView>, all: Res<Prepared>| all.0.contains_key(&view.0);
    (app.sub_app_mut(RenderApp).init_resource::<Prepared>())
        .add_systems(Core3d, drawing.run_if(is_used));
}

/// By view.
#[derive(Resource, Default)]
pub(super) struct Prepared(pub EntityHashMap<Passes>);

pub(super) struct Passes {
    pub method: Tonemapping,
    pub kinds: TextureView,
    pub keep_below: Option<CachedRenderPipelineId>,
    pub save_kinds: CachedRenderPipelineId,
    pub tonemap: CachedRenderPipelineId,
}

#[derive(SystemParam)]
struct Drawing<'w, 's> {
    view: Res<'w, CurrentView>,
    /// Nothing is changed. Asking to keeps a game's pass that follows Bevy's `tonemapping` from running
    /// at the same time, and swapping the camera's textures in another order than they are drawn in.
    views: Query<'w, 's, (&'static mut ViewTarget, &'static ViewUniformOffset)>,
    prepared: Res<'w, Prepared>,
    pipelines: ReadyPipelines<'w>,
    bind_groups: BindGroups<'w>,
    uniforms: Res<'w, ViewUniforms>,
    images: Res<'w, RenderAssets<GpuImage>>,
    tables: Res<'w, TonemappingLuts>,
    fallback: Res<'w, FallbackImage>,
}

impl Drawing<'_, '_> {
    /// Until its shaders are ready, Bevy's pass stays.
    fn passes(&self) -> Option<(&Passes, &ViewTarget)> {
        let passes = self.prepared.0.get(&self.view.0)?;
        let ids = [passes.save_kinds, passes.tonemap];
        (ids.iter().all(|&id| self.pipelines.get(id).is_some()))
            .then_some((passes, self.views.get(self.view.0).ok()?.0))
    }

    fn draw(
        &self,
        context: &mut RenderContext,
        (name, pipeline): (&'static str, CachedRenderPipelineId),
        [picture, kinds]: [Option<&TextureView>; 2],
        target: RenderPassColorAttachment,
    ) -> Option<()> {
        let (method, pipeline) = (self.passes()?.0.method, self.pipelines.get(pipeline)?);
        let (table, sampler) =
            get_lut_bindings(&self.images, &self.tables, &method, &self.fallback);
        let blank = &self.fallback.d2.texture_view;
        let entries = [
            Bound::Uniform(
                self.uniforms.uniforms.buffer()?,
                0,
                ViewUniform::min_size().get(),
            ),
            Bound::Texture(picture.unwrap_or(blank)),
            Bound::Texture(kinds.unwrap_or(blank)),
            Bound::Texture(table),
            Bound::Sampler(sampler),
        ];
        let layout = self
            .pipelines
            .cache
            .get_bind_group_layout(&pipeline::layout());
        let bind_group =
            (self.bind_groups).get(&layout, &Vec::from_iter((0..).zip(entries)), false);

        let diagnostics = context.diagnostic_recorder();
        let diagnostics = diagnostics.as_deref();
        let mut pass = context.begin_tracked_render_pass(RenderPassDescriptor {
            label: Some(name),
            color_attachments: &[Some(target)],
            ..default()
        });
        let span = diagnostics.pass_span(&mut pass, name);
        pass.set_render_pipeline(pipeline);
        pass.set_bind_group(
            0,
            &bind_group,
            &[self.views.get(self.view.0).ok()?.1.offset],
        );
        pass.set_blend_constant(INK);
        pass.draw(0..3, 0..1);
        span.end(&mut pass);
        Some(())
    }
}

fn overwriting(view: &TextureView) -> RenderPassColorAttachment<'_> {
    RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops: default(),
    }
}

/// What a camera below has finished must not be tonemapped again.
fn keep_below(drawing: Drawing, mut context: RenderContext) {
    if let Some((passes, target)) = drawing.passes()
        && let Some(pipeline) = passes.keep_below
    {
        let target = target.get_color_attachment();
        drawing.draw(&mut context, ("keep_below", pipeline), [None; 2], target);
    }
}

fn save_kinds(drawing: Drawing, mut methods: Query<&mut Tonemapping>, mut context: RenderContext) {
    let (Some((passes, target)), Ok(mut bevys)) =
        (drawing.passes(), methods.get_mut(drawing.view.0))
    else {
        return;
    };
    // Only the render world's copy, which Bevy extracts anew in each frame.
    *bevys = Tonemapping::None;
    let inputs = [Some(target.main_texture_view()), None];
    let pass = ("save_kinds", passes.save_kinds);
    drawing.draw(&mut context, pass, inputs, overwriting(&passes.kinds));
}

fn tonemap(drawing: Drawing, mut context: RenderContext) {
    if let Some((passes, target)) = drawing.passes() {
        let textures = target.post_process_write();
        let inputs = [Some(textures.source), Some(&passes.kinds)];
        let pass = ("tonemap", passes.tonemap);
        drawing.draw(
            &mut context,
            pass,
            inputs,
            overwriting(textures.destination),
        );
    }
}
