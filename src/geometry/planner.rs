//! Collects the passes that techniques add to each view, and finds what they need.

use core::ops::Range;

use bevy::{
    camera::MainPassResolutionOverride,
    core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT,
    ecs::{entity::EntityHashMap, system::SystemParam},
    platform::collections::HashSet,
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems,
        camera::ExtractedCamera,
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
        sync_world::MainEntity,
        view::ExtractedView,
    },
};

use super::{
    draw::{BODY, DepthTest, Draw, Primitives, Stage, View, ViewTexture},
    meshes::Meshes,
    pipelines::DrawKey,
    trace::{Trace, Traces},
    upload::{Uploaded, Uploads},
};
use crate::render::{
    camera_needs::{CameraNeeds, Layers, PrepareLayers, can_read_samples, has_passes},
    pipelines::{self, Pipelines},
    resources::{flat_texture, uniform_bytes},
    scratch::Scratch,
};

/// The room for each uniform, which is as much as any device aligns them to.
pub(super) const UNIFORM_SIZE: usize = 256;

/// The systems that use a [`Planner`], in `Render`. Passes are drawn in the order of these.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PlanPasses;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(pipelines::plugin::<DrawKey>)
        .sub_app_mut(RenderApp)
        .add_systems(RenderStartup, init)
        .configure_sets(
            Render,
            PlanPasses
                .in_set(PrepareLayers)
                .in_set(RenderSystems::PrepareResources),
        )
        .add_systems(
            Render,
            (clear.before(PlanPasses), write_uniforms.after(PlanPasses))
                .run_if(has_passes)
                .in_set(RenderSystems::PrepareResources),
        );
}

#[derive(Resource)]
pub(super) struct PreparedPasses {
    pub views: EntityHashMap<Vec<PreparedPass>>,
    pub uniforms: RawBufferVec<[u8; UNIFORM_SIZE]>,
    uploads: Uploads,
    /// The textures of ours that a pass of a view has drawn to.
    drawn: HashSet<(Entity, TextureViewId)>,
}

pub(super) struct PreparedPass {
    pub name: &'static str,
    pub color: Option<ViewTexture>,
    pub depth: Option<ViewTexture>,
    /// For each of the two, whether no pass has drawn to it yet.
    pub is_new: [bool; 2],
    pub draws: Vec<PreparedDraw>,
    /// With the number of samples.
    pub trace: Option<(Trace, u32)>,
    pub stage: Stage,
    /// Whether its target holds the viewport alone.
    pub is_reduced: bool,
}

pub(super) struct PreparedDraw {
    pub pipeline: CachedRenderPipelineId,
    pub layout: BindGroupLayoutDescriptor,
    /// Offsets in [`PreparedPasses::uniforms`].
    pub uniforms: [u32; 3],
    pub inputs: Vec<ViewTexture>,
    pub meshes: Option<PreparedMeshes>,
    pub vertices: u32,
}

pub(super) struct PreparedMeshes {
    pub geometry: Uploaded,
    pub instances: Uploaded,
    pub range: Range<u32>,
    pub is_indexed: bool,
}

fn init(mut commands: Commands, device: Res<RenderDevice>, queue: Res<RenderQueue>) {
    commands.insert_resource(PreparedPasses {
        views: default(),
        drawn: default(),
        uniforms: RawBufferVec::new(BufferUsages::UNIFORM),
        uploads: Uploads::new(device.clone(), queue.clone()),
    });
}

fn clear(mut prepared: ResMut<PreparedPasses>, mut layers: ResMut<Layers>) {
    layers.clear();
    prepared.views.clear();
    prepared.drawn.clear();
    prepared.uniforms.clear();
    prepared.uploads.drop_unused();
}

fn write_uniforms(
    mut prepared: ResMut<PreparedPasses>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    prepared.uniforms.write_buffer(&device, &queue);
}

#[derive(SystemParam)]
pub(crate) struct Planner<'w, 's> {
    views: Query<
        'w,
        's,
        (
            Entity,
            &'static MainEntity,
            &'static ExtractedView,
            &'static ExtractedCamera,
            &'static Msaa,
            Option<&'static MainPassResolutionOverride>,
        ),
        With<Camera3d>,
    >,
    prepared: ResMut<'w, PreparedPasses>,
    pipelines: Pipelines<'w, DrawKey>,
    scratch: Scratch<'w>,
    traces: ResMut<'w, Traces>,
    layers: ResMut<'w, Layers>,
    needs: Res<'w, CameraNeeds>,
    device: Res<'w, RenderDevice>,
}

impl Planner<'_, '_> {
    /// Those that have pixels: Vulkan allows no empty viewport.
    pub fn views(&self) -> Vec<View> {
        let views = self
            .views
            .iter()
            .filter(|(_, _, view, ..)| view.viewport.zw().min_element() > 0)
            .filter_map(|(entity, main, view, camera, msaa, drawn)| {
                let height = drawn.map_or(view.viewport.w, |it| it.0.y) as f32;
                let view_from_world = Mat4::from(view.world_from_view.affine().inverse());
                Some(View {
                    entity,
                    camera: main.id(),
                    format: view.target_format,
                    samples: msaa.samples(),
                    is_hdr: camera.hdr,
                    has_normals: self.needs.has_normals.contains(&main.id()),
                    scale_factor: self
                        .needs
                        .scale_factors
                        .get(&main.id())
                        .map_or(1.0, |it| *it),
                    viewport_size: view.viewport.zw(),
                    resolution: height / view.viewport.w as f32,
                    stage: Stage::AfterOpaque,
                    w_from_world: (view.clip_from_view * view_from_world).row(3),
                    unit_pixel: 2.0 / (view.clip_from_view.y_axis.y.abs() * height),
                    is_mirrored: view.invert_culling,
                    size: camera.physical_target_size?,
                })
            });
        views.collect()
    }

    /// As large as the view's own. WebGL2 can draw into a multisampled one only if none may read it.
    fn texture(
        &mut self,
        view: &View,
        format: TextureFormat,
        samples: u32,
        is_read: bool,
    ) -> TextureView {
        let mut descriptor = flat_texture("redraw", view.size, format);
        descriptor.sample_count = samples;
        descriptor
            .usage
            .set(TextureUsages::TEXTURE_BINDING, is_read);
        self.scratch.take(view.entity, descriptor)
    }

    /// A texture of ours is cleared by the first pass that draws to it.
    pub fn pass<'a>(
        &mut self,
        view: &View,
        name: &'static str,
        (color, depth): (Option<ViewTexture>, Option<ViewTexture>),
        draws: impl IntoIterator<Item = Draw<'a>>,
    ) {
        let draws = draws.into_iter().filter_map(|draw| {
            let key = DrawKey::new(&draw, view, color.as_ref(), depth.as_ref());
            self.prepare(draw, &key)
        });
        let draws: Vec<_> = draws.collect();
        let is_new = [&color, &depth].map(|target| {
            let id = target.as_ref().and_then(ViewTexture::id);
            matches!(target, Some(ViewTexture::Spare))
                || id.is_some_and(|id| self.prepared.drawn.insert((view.entity, id)))
        });
        let passes = self.prepared.views.entry(view.entity).or_default();
        passes.push(PreparedPass {
            name,
            color,
            depth,
            is_new,
            draws,
            trace: None,
            stage: view.stage,
            is_reduced: false,
        });
    }

    /// A pass whose shaders use `reduced.wgsl`, into a layer of its own name. It has a depth buffer
    /// if a draw writes depth.
    pub fn reduced_pass<'a>(
        &mut self,
        view: &View,
        name: &'static str,
        step: u32,
        format: TextureFormat,
        draws: impl IntoIterator<Item = Draw<'a>>,
    ) -> ViewTexture {
        let size = view.reduced_size(step);
        let mut take = |format| {
            ViewTexture::Own((self.scratch).take(view.entity, flat_texture(name, size, format)))
        };
        let draws = Vec::from_iter(draws);
        let has_depth = (draws.iter()).any(|it| it.program.depth == DepthTest::AndWrite);
        let (layer, depth) = (take(format), has_depth.then(|| take(CORE_3D_DEPTH_FORMAT)));
        self.pass(view, name, (Some(layer.clone()), depth), draws);
        if let Some(pass) = self.last_pass(view) {
            pass.is_reduced = true;
        }
        self.publish(view, name, &layer);
        layer
    }

    /// Lets post effects and later passes find a texture of ours.
    pub fn publish(&mut self, view: &View, name: &'static str, layer: &ViewTexture) {
        if let ViewTexture::Own(layer) | ViewTexture::Resolved(_, layer) = layer {
            self.layers.insert((view.entity, name), layer.clone());
        }
    }

    pub fn published(&self, view: &View, name: &'static str) -> Option<ViewTexture> {
        (self.layers.get(&(view.entity, name)).cloned()).map(ViewTexture::Own)
    }

    /// A pass into a texture of ours that is used again, and so is cleared once more.
    pub fn fresh_pass<'a>(
        &mut self,
        view: &View,
        name: &'static str,
        targets: (Option<ViewTexture>, Option<ViewTexture>),
        draws: impl IntoIterator<Item = Draw<'a>>,
    ) {
        self.pass(view, name, targets, draws);
        if let Some(pass) = self.last_pass(view) {
            pass.is_new[0] = true;
        }
    }

    /// Lets later passes of the same stage, and the effects, use a texture of ours for something else.
    pub fn release(&mut self, view: &View, texture: &ViewTexture) {
        let (first, second) = match texture {
            ViewTexture::Own(own) => (own, own),
            ViewTexture::Resolved(samples, resolved) => (samples, resolved),
            _ => return,
        };
        for texture in [first, second] {
            self.scratch.release(view.entity, texture);
            self.prepared.drawn.remove(&(view.entity, texture.id()));
        }
    }

    fn last_pass(&mut self, view: &View) -> Option<&mut PreparedPass> {
        self.prepared.views.get_mut(&view.entity)?.last_mut()
    }

    /// A colour texture of ours that can be read, and drawn to with this many samples.
    pub fn layer(&mut self, view: &View, format: TextureFormat, samples: u32) -> ViewTexture {
        let read = self.texture(view, format, 1, true);
        match samples {
            1 => ViewTexture::Own(read),
            many => ViewTexture::Resolved(self.texture(view, format, many, false), read),
        }
    }

    /// The camera's second main texture, if it can be spared and holds four channels. That costs no
    /// memory, and serves for what one pass writes and the next few of the same stage read.
    pub fn spare(&self, view: &View) -> Option<ViewTexture> {
        use TextureFormat::*;
        let fits = matches!(view.format, Rgba8Unorm | Rgba8UnormSrgb | Rgba16Float);
        (fits && view.viewport_size == view.size).then_some(ViewTexture::Spare)
    }

    /// A colour texture of ours whose samples are read one by one.
    pub fn samples(&mut self, view: &View, format: TextureFormat) -> ViewTexture {
        ViewTexture::Own(self.texture(view, format, view.samples, true))
    }

    /// The most samples that a texture may have if a shader is to read them.
    pub fn readable_samples(&self) -> u32 {
        if can_read_samples(&self.device) { 4 } else { 1 }
    }

    /// Draws meshes into a depth buffer of their own, and returns it, if there are any.
    pub fn depth_of<'a>(
        &mut self,
        view: &View,
        (posed, trace): (impl IntoIterator<Item = Meshes<'a>>, Trace),
        samples: u32,
        is_read: bool,
    ) -> Option<ViewTexture> {
        let draws = posed.into_iter().map(|it| Draw::new(&BODY).meshes(it));
        let mut draws = draws.peekable();
        if draws.peek().is_none() && trace.is_empty() {
            return None;
        }
        let depth = ViewTexture::Own(self.texture(view, CORE_3D_DEPTH_FORMAT, samples, is_read));
        self.pass(view, "line_bodies", (None, Some(depth.clone())), draws);
        if !trace.is_empty() {
            (self.traces).prepare(view.camera, trace, samples, &mut self.pipelines.compiler);
            self.last_pass(view)?.trace = Some((trace, samples));
        }
        Some(depth)
    }

    /// For a draw that a slider can switch on, which must then not wait for its shader.
    pub fn precompile(
        &mut self,
        view: &View,
        (color, depth): (&ViewTexture, Option<&ViewTexture>),
        draw: &Draw,
    ) {
        (self.pipelines).get(&DrawKey::new(draw, view, Some(color), depth));
    }

    fn prepare(&mut self, draw: Draw, key: &DrawKey) -> Option<PreparedDraw> {
        let PreparedPasses {
            uniforms, uploads, ..
        } = &mut *self.prepared;
        let primitives = draw.program.primitives();
        let (mut meshes, mut layout, mut vertices) = (None, Vec::new(), 3);
        if let Some(Meshes { batch, instances }) = draw.meshes {
            let geometry = &batch.geometry;
            layout = uniform_bytes(&geometry.layout());
            vertices = match primitives {
                Some(Primitives::Edges) => geometry.edge_count * 6,
                _ => geometry.triangles.len() as u32 * 3,
            };
            meshes = Some(PreparedMeshes {
                geometry: uploads.geometry(geometry)?,
                instances: uploads.instances(instances)?,
                range: batch.range.clone(),
                is_indexed: matches!(
                    primitives,
                    Some(Primitives::Faces | Primitives::FrontFaces | Primitives::BackFaces)
                ),
            });
        }
        let uniforms = [&draw.uniforms[0], &draw.uniforms[1], &layout].map(|bytes| {
            let mut padded = [0; UNIFORM_SIZE];
            padded[..bytes.len()].copy_from_slice(bytes);
            (uniforms.push(padded) * UNIFORM_SIZE) as u32
        });
        Some(PreparedDraw {
            pipeline: self.pipelines.get(key),
            layout: key.texture_layout(),
            uniforms,
            inputs: draw.inputs,
            meshes,
            vertices: draw.vertices.unwrap_or(vertices),
        })
    }
}
