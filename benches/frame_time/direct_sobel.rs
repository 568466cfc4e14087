//! The baseline for screen edges: one pass of a 3×3 Sobel on depth and normals.

use bevy::{
    asset::uuid_handle,
    core_pipeline::{
        Core3d, Core3dSystems, FullscreenShader,
        prepass::{DepthPrepass, NormalPrepass, ViewPrepassTextures},
    },
    platform::collections::HashMap,
    prelude::*,
    render::{
        RenderApp,
        extract_component::{ExtractComponent, ExtractComponentPlugin},
        render_resource::{binding_types::*, *},
        renderer::{RenderContext, ViewQuery},
        view::{ExtractedView, ViewTarget},
    },
};

const SHADER: Handle<Shader> = uuid_handle!("3f1b7a52-64c9-4d0e-b7a3-9c5e21d8f640");

#[derive(Component, ExtractComponent, Clone)]
#[require(DepthPrepass, NormalPrepass)]
pub struct DirectSobel;

pub fn plugin(app: &mut App) {
    let shader = Shader::from_wgsl(include_str!("direct_sobel.wgsl"), "direct_sobel.wgsl");
    let _ = app
        .world_mut()
        .resource_mut::<Assets<Shader>>()
        .insert(&SHADER, shader);
    app.add_plugins(ExtractComponentPlugin::<DirectSobel>::default());
    app.sub_app_mut(RenderApp)
        .add_systems(Core3d, draw.in_set(Core3dSystems::EarlyPostProcess));
}

fn draw(
    view: ViewQuery<(&ExtractedView, &ViewTarget, &ViewPrepassTextures, &Msaa), With<DirectSobel>>,
    cache: Res<PipelineCache>,
    fullscreen: Res<FullscreenShader>,
    mut pipelines: Local<HashMap<Msaa, CachedRenderPipelineId>>,
    mut context: RenderContext,
) {
    let (view, target, prepass, &msaa) = view.into_inner();
    let float = TextureSampleType::Float { filterable: false };
    let sampled = if msaa == Msaa::Off {
        texture_2d(float)
    } else {
        texture_2d_multisampled(float)
    };
    let entries = BindGroupLayoutEntries::sequential(
        ShaderStages::FRAGMENT,
        (texture_2d(float), sampled, sampled),
    );
    let layout = BindGroupLayoutDescriptor::new("direct_sobel", &entries);
    let id = *pipelines.entry(msaa).or_insert_with(|| {
        cache.queue_render_pipeline(RenderPipelineDescriptor {
            layout: vec![layout.clone()],
            vertex: fullscreen.to_vertex_state(),
            fragment: Some(FragmentState {
                shader: SHADER,
                shader_defs: (msaa != Msaa::Off)
                    .then(|| "MULTISAMPLED".into())
                    .into_iter()
                    .collect(),
                targets: vec![Some(view.target_format.into())],
                ..default()
            }),
            ..default()
        })
    });
    let (Some(pipeline), Some(depth), Some(normals)) = (
        cache.get_render_pipeline(id),
        prepass.depth_view(),
        prepass.normal_view(),
    ) else {
        return;
    };

    let swap = target.post_process_write();
    let entries = BindGroupEntries::sequential((swap.source, depth, normals));
    let textures = context.render_device().create_bind_group(
        None,
        &cache.get_bind_group_layout(&layout),
        &entries,
    );
    let attachment = RenderPassColorAttachment {
        view: swap.destination,
        depth_slice: None,
        resolve_target: None,
        ops: default(),
    };
    let mut pass = context
        .command_encoder()
        .begin_render_pass(&RenderPassDescriptor {
            color_attachments: &[Some(attachment)],
            ..default()
        });
    pass.set_pipeline(pipeline);
    pass.set_bind_group(0, &textures, &[]);
    pass.draw(0..3, 0..1);
}
