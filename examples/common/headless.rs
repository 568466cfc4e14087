//! A Bevy app with no window, which draws a frame when it is asked to.

use std::time::{Duration, Instant};

use bevy::{
    asset::{RenderAssetUsages, UntypedAssetId},
    light::cluster::GlobalClusterSettings,
    log::LogPlugin,
    pbr::PreparedMaterial,
    prelude::*,
    render::{
        RenderApp, RenderPlugin,
        erased_render_asset::ErasedRenderAssets,
        error_handler::{RenderErrorHandler, RenderErrorPolicy},
        pipelined_rendering::PipelinedRenderingPlugin,
        render_asset::RenderAssets,
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
        settings::WgpuSettings,
        texture::GpuImage,
    },
    shader::ShaderCacheError,
    tasks::block_on,
    time::TimeUpdateStrategy,
    window::ExitCondition,
    winit::WinitPlugin,
};
use bevy_stylize::{NprPlugin, NprProgress};
use image::RgbaImage;

use super::{Fallible, model::assets_anywhere};

/// How long to wait for anything, so that nothing hangs.
const PATIENCE: Duration = Duration::from_secs(180);

/// Shaders are embedded, so one that has not loaded by now never will.
const SHADER_PATIENCE: Duration = Duration::from_secs(20);

/// A mesh takes this many frames from having its assets to asking for its last pipeline.
const QUIET_FRAMES: u32 = 3;

#[derive(Deref, DerefMut)]
pub struct Headless(App);

#[derive(Resource)]
struct GpuError(String);

impl Headless {
    /// Time stands still unless `configure` sets a `TimeUpdateStrategy`.
    pub fn new(configure: impl FnOnce(&mut App)) -> Fallible<Self> {
        Self::with_assets(assets_anywhere(), configure)
    }

    pub fn with_assets(assets: AssetPlugin, configure: impl FnOnce(&mut App)) -> Fallible<Self> {
        find_adapter()?;
        Ok(Self::build(assets, at_once(default()), |app| {
            configure(app.add_plugins(NprPlugin))
        }))
    }

    pub fn with_gpu(gpu: WgpuSettings) -> Fallible<Self> {
        find_adapter()?;
        Ok(Self::build(assets_anywhere(), at_once(gpu), |app| {
            _ = app.add_plugins(NprPlugin)
        }))
    }

    /// As a game does.
    pub fn compiling_in_background() -> Fallible<Self> {
        find_adapter()?;
        let render = RenderPlugin {
            synchronous_pipeline_compilation: false,
            ..at_once(default())
        };
        Ok(Self::build(assets_anywhere(), render, |app| {
            _ = app.add_plugins(NprPlugin)
        }))
    }

    /// Bevy alone, to compare with.
    pub fn without_plugin() -> Fallible<Self> {
        find_adapter()?;
        Ok(Self::build(assets_anywhere(), at_once(default()), |_| ()))
    }

    /// An app that loads and animates, and needs no driver.
    pub fn without_gpu(configure: impl FnOnce(&mut App)) -> Self {
        Self::build(
            assets_anywhere(),
            at_once(WgpuSettings {
                backends: None,
                ..default()
            }),
            |app| configure(app.add_plugins(NprPlugin)),
        )
    }

    fn build(assets: AssetPlugin, render: RenderPlugin, configure: impl FnOnce(&mut App)) -> Self {
        let plugins = DefaultPlugins
            .set(assets)
            .set(WindowPlugin {
                primary_window: None,
                exit_condition: ExitCondition::DontExit,
                ..default()
            })
            .set(render)
            .disable::<LogPlugin>()
            .disable::<bevy::app::TerminalCtrlCHandlerPlugin>()
            .disable::<WinitPlugin>()
            .disable::<PipelinedRenderingPlugin>();

        let mut app = App::new();
        app.add_plugins(plugins)
            .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO))
            .insert_resource(RenderErrorHandler(|error, world, _| {
                world.insert_resource(GpuError(error.description.clone()));
                RenderErrorPolicy::StopRendering
            }));
        configure(&mut app);
        app.finish();
        app.cleanup();
        Self(app)
    }

    /// On the GPU, Bevy's lists of lamps take an unknown number of frames to grow large enough.
    pub fn cluster_lights_on_cpu(&mut self) {
        if let Some(mut settings) = self.world_mut().get_resource_mut::<GlobalClusterSettings>() {
            settings.gpu_clustering = None;
        }
    }

    /// An image for cameras to draw into.
    pub fn target(&mut self, size: UVec2) -> Fallible<Handle<Image>> {
        let limit = self.device().limits().max_texture_dimension_2d;
        if size.max_element() > limit {
            let UVec2 { x, y } = size;
            return Err(format!(
                "{x}x{y} is too large: this GPU draws at most {limit} pixels a side"
            ));
        }
        let mut image = Image::new_uninit(
            Extent3d {
                width: size.x,
                height: size.y,
                depth_or_array_layers: 1,
            },
            TextureDimension::D2,
            TextureFormat::Rgba8UnormSrgb,
            RenderAssetUsages::default(),
        );
        image.texture_descriptor.usage |=
            TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        Ok(self.world_mut().add_asset(image))
    }

    /// Runs one frame, and waits until the GPU has drawn it.
    pub fn frame(&mut self) -> Fallible {
        self.update();
        if self.get_sub_app(RenderApp).is_none() {
            return Ok(());
        }
        self.wait_for_gpu()?;
        if let Some(GpuError(description)) = self.world().get_resource() {
            return Err(format!("the GPU refused a frame: {description}"));
        }
        self.pipelines().pipelines().try_for_each(check_pipeline)
    }

    /// Runs frames until `is_done`.
    pub fn wait_for(
        &mut self,
        what: &str,
        mut is_done: impl FnMut(&mut Self) -> Fallible<bool>,
    ) -> Fallible {
        let start = Instant::now();
        while start.elapsed() < PATIENCE {
            self.frame()?;
            if is_done(self)? {
                return Ok(());
            }
        }
        Err(format!("gave up waiting for {what}"))
    }

    /// Runs frames until the plugin is idle, every pipeline is compiled and no new one is asked for.
    pub fn settle(&mut self) -> Fallible {
        let (mut known, mut quiet, mut last_request) = (0, 0, Instant::now());
        self.wait_for("shaders and textures to be prepared", |app| {
            let count = app.pipelines().pipelines().count();
            let waiting: Vec<_> = app
                .pipelines()
                .pipelines()
                .filter(|pipeline| is_waiting(pipeline))
                .map(name_of)
                .collect();
            let is_busy = app.world().get_resource().is_some_and(NprProgress::is_busy);
            quiet = if !waiting.is_empty() || is_busy || count != known {
                1
            } else {
                quiet + 1
            };
            if count != known {
                last_request = Instant::now();
            } else if !waiting.is_empty() && last_request.elapsed() > SHADER_PATIENCE {
                return Err(format!(
                    "a shader of {}, or one that it imports, does not exist",
                    waiting.join(", ")
                ));
            }
            known = count;
            Ok(quiet >= QUIET_FRAMES)
        })
    }

    /// What the last frame left in `target`.
    pub fn read(&self, target: &Handle<Image>) -> Fallible<RgbaImage> {
        let images = self.render_world().resource::<RenderAssets<GpuImage>>();
        let texture = &images
            .get(target)
            .ok_or("nothing has been drawn yet")?
            .texture;
        let row = texture.width() as usize * 4;
        let stride = RenderDevice::align_copy_bytes_per_row(row);
        let buffer = self.device().create_buffer(&BufferDescriptor {
            label: Some("read_back"),
            size: stride as u64 * u64::from(texture.height()),
            usage: BufferUsages::COPY_DST | BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let mut encoder = self.device().create_command_encoder(&default());
        let destination = TexelCopyBufferInfo {
            buffer: &buffer,
            layout: TexelCopyBufferLayout {
                bytes_per_row: Some(stride as u32),
                ..default()
            },
        };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        self.world()
            .resource::<RenderQueue>()
            .submit([encoder.finish()]);
        buffer.map_async(MapMode::Read, .., |_| ());
        self.wait_for_gpu()?;

        let padded = buffer.get_mapped_range(..);
        let bytes = padded
            .chunks(stride)
            .flat_map(|line| &line[..row])
            .copied()
            .collect();
        RgbaImage::from_raw(texture.width(), texture.height(), bytes)
            .ok_or_else(|| "the target is not 8-bit RGBA".into())
    }

    /// They are the materials that no asset has.
    pub fn styled_materials(&self) -> usize {
        let prepared = self
            .render_world()
            .resource::<ErasedRenderAssets<PreparedMaterial>>();
        let is_styled = |id| matches!(id, UntypedAssetId::Uuid { uuid, .. } if uuid != AssetId::<Image>::DEFAULT_UUID);
        prepared.iter().filter(|(id, _)| is_styled(*id)).count()
    }

    pub fn pipelines(&self) -> &PipelineCache {
        self.render_world().resource()
    }

    pub fn render_world(&self) -> &World {
        self.sub_app(RenderApp).world()
    }

    fn device(&self) -> &RenderDevice {
        self.world().resource()
    }

    fn wait_for_gpu(&self) -> Fallible {
        let status = self.device().poll(PollType::wait_indefinitely());
        status
            .map(drop)
            .map_err(|error| format!("the GPU did not finish: {error}"))
    }
}

/// Compiles each pipeline in the frame that asks for it.
fn at_once(mut gpu: WgpuSettings) -> RenderPlugin {
    // To name an object, Vulkan's loader walks every device in the process with no lock. It crashes if
    // another thread drops its app meanwhile. `WGPU_DEBUG=1` asks for the names all the same.
    gpu.instance_flags = (gpu.instance_flags - wgpu::InstanceFlags::DEBUG).with_env();
    RenderPlugin {
        render_creation: gpu.into(),
        synchronous_pipeline_compilation: true,
        ..default()
    }
}

/// Bevy would panic, without saying what to install.
fn find_adapter() -> Fallible {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
        backends: WgpuSettings::default().backends.unwrap_or_default(),
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    });
    block_on(instance.request_adapter(&default()))
        .map(drop)
        .map_err(|_| {
            "no graphics adapter was found. Install a driver for your GPU, or Mesa's software \
         Vulkan (on Debian and Ubuntu: apt-get install mesa-vulkan-drivers libvulkan1)"
                .into()
        })
}

fn check_pipeline(pipeline: &CachedPipeline) -> Fallible {
    use ShaderCacheError::{ShaderImportNotYetAvailable, ShaderNotLoaded};
    match &pipeline.state {
        CachedPipelineState::Err(ShaderNotLoaded(_) | ShaderImportNotYetAvailable) => Ok(()),
        CachedPipelineState::Err(error) => {
            Err(format!("a shader of {} failed: {error}", name_of(pipeline)))
        }
        _ => Ok(()),
    }
}

fn is_waiting(pipeline: &CachedPipeline) -> bool {
    // On a device with no compute shaders, Bevy queues one that it never loads.
    let is_placeholder = matches!(&pipeline.descriptor, PipelineDescriptor::ComputePipelineDescriptor(compute) if compute.shader == Handle::default());
    !is_placeholder && !matches!(pipeline.state, CachedPipelineState::Ok(_))
}

fn name_of(pipeline: &CachedPipeline) -> &str {
    let label = match &pipeline.descriptor {
        PipelineDescriptor::RenderPipelineDescriptor(render) => &render.label,
        PipelineDescriptor::ComputePipelineDescriptor(compute) => &compute.label,
    };
    label.as_deref().unwrap_or("a pipeline")
}
