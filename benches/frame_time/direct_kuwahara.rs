//! The baselines for the Kuwahara filters: the same formulas as direct loops.

use bevy::{
    asset::uuid_handle,
    core_pipeline::{Core3d, Core3dSystems, FullscreenShader, tonemapping::tonemapping},
    platform::collections::HashMap,
    prelude::*,
    render::{
        RenderApp,
        extract_component::{ExtractComponent, ExtractComponentPlugin},
        render_resource::{binding_types::*, *},
        renderer::{RenderContext, ViewQuery},
        view::ViewTarget,
    },
};

use crate::race::SIZE;

const SHADER: Handle<Shader> = uuid_handle!("8c2d41e7-0b5a-4f63-9a17-d3e6b0f5c928");

#[derive(Component, ExtractComponent, Clone, Copy)]
pub enum Direct {
    /// At a radius of 8, which is a setting, as it is for `Kuwahara`.
    Quadrants,
    /// At the defaults of `AnisotropicKuwahara`.
    Ellipse,
}

pub fn plugin(app: &mut App) {
    let shader = Shader::from_wgsl(include_str!("direct_kuwahara.wgsl"), "direct_kuwahara.wgsl");
    let _ = (app.world_mut().resource_mut::<Assets<Shader>>()).insert(&SHADER, shader);
    app.add_plugins(ExtractComponentPlugin::<Direct>::default());
    app.sub_app_mut(RenderApp).add_systems(
        Core3d,
        draw.in_set(Core3dSystems::PostProcess).after(tonemapping),
    );
}

/// Each pass reads the encoded picture and what the pass before it wrote.
fn draw(
    view: ViewQuery<(&ViewTarget, &Direct)>,
    cache: Res<PipelineCache>,
    fullscreen: Res<FullscreenShader>,
    mut known: Local<HashMap<&'static str, (CachedRenderPipelineId, TextureView)>>,
    mut context: RenderContext,
) {
    let (target, direct) = view.into_inner();
    let passes: &[_] = match direct {
        Direct::Quadrants => &["encoded", "quadrants"],
        Direct::Ellipse => &["encoded", "tensor", "blur_x", "blur_y", "ellipse"],
    };
    let float = texture_2d(TextureSampleType::Float { filterable: false });
    let entries = BindGroupLayoutEntries::sequential(
        ShaderStages::FRAGMENT,
        (float, float, uniform_buffer::<IVec4>(false)),
    );
    let layout = BindGroupLayoutDescriptor::new("direct_kuwahara", &entries);
    let device = context.render_device().clone();
    let radius = device.create_buffer_with_data(&BufferInitDescriptor {
        label: None,
        contents: bytemuck::cast_slice(&[8_i32; 4]),
        usage: BufferUsages::UNIFORM,
    });
    let swap = target.post_process_write();
    let mut inputs = [swap.source.clone(), swap.source.clone()];

    for (index, &name) in passes.iter().enumerate() {
        let is_last = index + 1 == passes.len();
        let (size, format) = match index {
            0 => (SIZE, TextureFormat::Rgba8Unorm),
            _ if is_last => (SIZE, target.main_texture_format()),
            _ => (SIZE / 2, TextureFormat::Rgba16Float),
        };
        let (id, own) = known.entry(name).or_insert_with(|| {
            let id = cache.queue_render_pipeline(RenderPipelineDescriptor {
                layout: vec![layout.clone()],
                vertex: fullscreen.to_vertex_state(),
                fragment: Some(FragmentState {
                    shader: SHADER,
                    entry_point: Some(name.into()),
                    targets: vec![Some(format.into())],
                    ..default()
                }),
                ..default()
            });
            let image = Image::new_target_texture(size.x, size.y, format, None);
            (
                id,
                device
                    .create_texture(&image.texture_descriptor)
                    .create_view(&default()),
            )
        });
        if let Some(pipeline) = cache.get_render_pipeline(*id) {
            let entries =
                BindGroupEntries::sequential((&inputs[0], &inputs[1], radius.as_entire_binding()));
            let textures =
                device.create_bind_group(None, &cache.get_bind_group_layout(&layout), &entries);
            let attachment = RenderPassColorAttachment {
                view: if is_last { swap.destination } else { own },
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
        inputs[index.min(1)] = own.clone();
    }
}
