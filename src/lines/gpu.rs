//! Uploads the gathered lines, and plans each view's passes.

use core::ops::Range;
use std::sync::{Arc, Weak};

use bevy::{
    core_pipeline::core_3d::{CORE_3D_DEPTH_FORMAT, prepare_core_3d_depth_textures},
    ecs::{entity::EntityHashMap, system::SystemParam},
    platform::collections::HashMap,
    prelude::*,
    render::{
        MainWorld, Render, RenderApp, RenderStartup, RenderSystems,
        camera::ExtractedCamera,
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
        texture::TextureCache,
        view::ExtractedView,
    },
};

use super::{
    gather::{Batch, Frame, Frames, Method},
    geometry::Geometry,
    pipelines::{Key, Pipelines, SEED_FORMAT, Step},
    uniform::Pen,
};
use crate::gpu::flat_texture;

/// Up to this many physical pixels, `Edges` needs no pass that widens them.
const THIN: f32 = 2.0;
/// The width of the texture of poses.
const POSE_ROW: usize = 1024;

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp)
        .init_resource::<Frames>()
        .add_systems(RenderStartup, |mut commands: Commands| {
            commands.insert_resource(Prepared::default())
        })
        .add_systems(ExtractSchedule, take_frames)
        .add_systems(
            Render,
            (
                make_depth_readable.before(prepare_core_3d_depth_textures),
                prepare,
            )
                .in_set(RenderSystems::PrepareResources),
        );
}

fn take_frames(mut main: ResMut<MainWorld>, mut frames: ResMut<Frames>) {
    *frames = core::mem::take(&mut main.resource_mut());
}

fn make_depth_readable(frames: Res<Frames>, mut views: Query<&mut Camera3d>) {
    for (_, frame) in frames
        .cameras
        .iter()
        .filter(|(camera, _)| frames.read_depth(**camera))
    {
        if let Ok(mut view) = views.get_mut(frame.view) {
            view.depth_texture_usages = (TextureUsages::from(view.depth_texture_usages)
                | TextureUsages::TEXTURE_BINDING)
                .into();
        }
    }
}

#[derive(Resource, Default)]
pub(super) struct Prepared {
    pub views: EntityHashMap<Vec<Pass>>,
    pub pens: DynamicUniformBuffer<Pen>,
    pub instances: Option<Buffer>,
    pub poses: Option<TextureView>,
    pub sampler: Option<Sampler>,
    /// By the address of their geometry, which the `Weak` keeps from being used again.
    meshes: HashMap<usize, (Weak<Geometry>, Option<GpuGeometry>)>,
}

#[derive(Clone)]
struct GpuGeometry {
    texture: TextureView,
    triangles: Buffer,
}

/// A texture of ours, or one of the view's, which are known only when it is drawn.
#[derive(Clone)]
pub(super) enum Slot {
    Own(TextureView),
    Color,
    Depth,
    Normals,
}

pub(super) struct Pass {
    pub name: &'static str,
    pub color: Option<Slot>,
    pub depth: Option<Slot>,
    pub draws: Vec<Draw>,
}

pub(super) struct Draw {
    pub pipeline: CachedRenderPipelineId,
    pub step: Step,
    pub pen: u32,
    pub textures: Vec<Slot>,
    /// If there is one, `vertices` counts in it.
    pub indices: Option<Buffer>,
    pub vertices: u32,
    /// Empty for a draw that fills the view.
    pub instances: Range<u32>,
}

#[derive(SystemParam)]
struct Gpu<'w> {
    prepared: ResMut<'w, Prepared>,
    pipelines: Pipelines<'w>,
    textures: ResMut<'w, TextureCache>,
    device: Res<'w, RenderDevice>,
    queue: Res<'w, RenderQueue>,
}

fn prepare(
    mut frames: ResMut<Frames>,
    views: Query<(&ExtractedView, &ExtractedCamera, &Msaa)>,
    mut gpu: Gpu,
) {
    gpu.prepared.views.clear();
    gpu.prepared.pens.clear();
    gpu.prepared
        .meshes
        .retain(|_, (geometry, _)| geometry.strong_count() > 0);
    if frames.cameras.is_empty() || !gpu.upload_poses(&mut frames.poses) {
        return;
    }

    let mut instances = Vec::new();
    for frame in frames.cameras.values() {
        if let Ok((view, camera, msaa)) = views.get(frame.view)
            && let Some(size) = camera.physical_target_size
        {
            let planner = Planner {
                gpu: &mut gpu,
                frame,
                instances: &mut instances,
                format: view.target_format,
                samples: msaa.samples(),
                size,
            };
            let passes = planner.passes();
            gpu.prepared.views.insert(frame.view, passes);
        }
    }

    let Gpu {
        prepared,
        device,
        queue,
        ..
    } = &mut gpu;
    prepared.pens.write_buffer(device, queue);
    prepared.instances = Some(device.create_buffer_with_data(&BufferInitDescriptor {
        label: Some("line_instances"),
        contents: bytemuck::cast_slice(&instances),
        usage: BufferUsages::VERTEX,
    }));
    prepared.sampler.get_or_insert_with(|| {
        device.create_sampler(&SamplerDescriptor {
            mag_filter: FilterMode::Linear,
            min_filter: FilterMode::Linear,
            ..default()
        })
    });
}

impl Gpu<'_> {
    fn upload_poses(&mut self, poses: &mut Vec<Vec4>) -> bool {
        let rows = poses.len().div_ceil(POSE_ROW).next_power_of_two();
        poses.resize(rows * POSE_ROW, Vec4::ZERO);
        let size = uvec2(POSE_ROW as u32, rows as u32);
        self.prepared.poses = self.data_texture(
            size,
            TextureFormat::Rgba32Float,
            bytemuck::cast_slice(poses),
        );
        self.prepared.poses.is_some()
    }

    fn data_texture(
        &self,
        size: UVec2,
        format: TextureFormat,
        bytes: &[u8],
    ) -> Option<TextureView> {
        if size.max_element() > self.device.limits().max_texture_dimension_2d {
            warn_once!(
                "some lines are not drawn: their meshes need a texture of {size}, more than this device allows"
            );
            return None;
        }
        let descriptor = TextureDescriptor {
            usage: TextureUsages::TEXTURE_BINDING,
            ..flat_texture("line_data", size, format)
        };
        let texture =
            self.device
                .create_texture_with_data(&self.queue, &descriptor, default(), bytes);
        Some(texture.create_view(&default()))
    }

    fn geometry(&mut self, geometry: &Arc<Geometry>) -> Option<GpuGeometry> {
        let address = Arc::as_ptr(geometry).addr();
        if let Some((_, known)) = self.prepared.meshes.get(&address) {
            return known.clone();
        }
        let texture = self.data_texture(
            geometry.size,
            TextureFormat::Rgba32Uint,
            bytemuck::cast_slice(&geometry.texels),
        );
        let uploaded = texture.map(|texture| GpuGeometry {
            texture,
            triangles: self.device.create_buffer_with_data(&BufferInitDescriptor {
                label: Some("line_triangles"),
                contents: bytemuck::cast_slice(&geometry.triangles),
                usage: BufferUsages::INDEX,
            }),
        });
        self.prepared
            .meshes
            .insert(address, (Arc::downgrade(geometry), uploaded.clone()));
        uploaded
    }
}

struct Planner<'a, 'w> {
    gpu: &'a mut Gpu<'w>,
    frame: &'a Frame,
    instances: &'a mut Vec<u32>,
    format: TextureFormat,
    samples: u32,
    size: UVec2,
}

impl Planner<'_, '_> {
    /// Edges come first, or they would find the hulls in the depth buffer.
    fn passes(mut self) -> Vec<Pass> {
        let mut passes = Vec::new();
        if let Some(pen) = &self.frame.edges {
            self.plan_edges(pen, &mut passes);
        }
        if self.frame.has(Method::Hull) {
            let draws = self.meshes(Method::Hull, Step::Hull);
            passes.push(Pass {
                name: "outlines",
                color: Some(Slot::Color),
                depth: Some(Slot::Depth),
                draws,
            });
        }
        if self.frame.has(Method::Features) {
            let (ink, draws) = (
                self.texture(self.format, 1),
                self.meshes(Method::Features, Step::Features),
            );
            passes.push(Pass {
                name: "feature_lines",
                color: Some(ink.clone()),
                depth: None,
                draws,
            });
            passes.push(self.fill(
                "feature_lines_draw",
                Step::DrawFeatures,
                &default(),
                vec![],
                vec![ink],
                Slot::Color,
            ));
        }
        if self.frame.has(Method::SeeThroughHull) {
            // In a depth buffer of their own, only the outlined meshes can hide the hulls.
            let depth = Some(self.plan_bodies(Method::SeeThroughHull, &mut passes));
            let draws = self.meshes(Method::SeeThroughHull, Step::Hull);
            passes.push(Pass {
                name: "see_through_outlines",
                color: Some(Slot::Color),
                depth,
                draws,
            });
        }
        passes
    }

    fn plan_edges(&mut self, pen: &Pen, passes: &mut Vec<Pass>) {
        let excludes = self.frame.has(Method::Excluded);
        let excluded = if excludes {
            self.plan_bodies(Method::Excluded, passes)
        } else {
            Slot::Depth
        };
        let defs = active([(excludes, "EXCLUDES"), (pen.sensitivity.z > 0.0, "COLOR")]);
        let mut seeds = self.texture(SEED_FORMAT, 1);
        let textures = vec![Slot::Color, Slot::Depth, Slot::Normals, excluded];
        passes.push(self.fill(
            "edges_find",
            Step::FindEdges,
            pen,
            defs,
            textures,
            seeds.clone(),
        ));

        let mut step = Step::DrawThinEdges;
        if pen.pixel_width > THIN || pen.world_width > 0.0 {
            let spread = self.texture(SEED_FORMAT, 1);
            passes.push(self.fill(
                "edges_spread",
                Step::SpreadEdges,
                pen,
                vec![],
                vec![seeds],
                spread.clone(),
            ));
            (step, seeds) = (Step::DrawWideEdges, spread);
        }
        passes.push(self.fill(
            "edges_draw",
            step,
            pen,
            active([(pen.wobbles != 0, "WOBBLE")]),
            vec![seeds],
            Slot::Color,
        ));
    }

    /// Draws meshes into a depth buffer of their own, and returns it.
    fn plan_bodies(&mut self, method: Method, passes: &mut Vec<Pass>) -> Slot {
        let (depth, draws) = (
            self.texture(CORE_3D_DEPTH_FORMAT, self.samples),
            self.meshes(method, Step::Body),
        );
        passes.push(Pass {
            name: "line_bodies",
            color: None,
            depth: Some(depth.clone()),
            draws,
        });
        depth
    }

    /// A pass that fills the view.
    fn fill(
        &mut self,
        name: &'static str,
        step: Step,
        pen: &Pen,
        defs: Vec<&'static str>,
        textures: Vec<Slot>,
        target: Slot,
    ) -> Pass {
        let draw = Draw {
            pipeline: self.pipeline(step, false, defs),
            step,
            pen: self.gpu.prepared.pens.push(pen),
            textures,
            indices: None,
            vertices: 3,
            instances: 0..0,
        };
        Pass {
            name,
            color: Some(target),
            depth: None,
            draws: vec![draw],
        }
    }

    fn meshes(&mut self, method: Method, step: Step) -> Vec<Draw> {
        let batches = self
            .frame
            .batches
            .iter()
            .filter(|batch| batch.method == method);
        batches
            .filter_map(|batch| self.batch(batch, step))
            .collect()
    }

    fn batch(&mut self, batch: &Batch, step: Step) -> Option<Draw> {
        let geometry = &batch.geometry;
        let GpuGeometry { texture, triangles } = self.gpu.geometry(geometry)?;
        let defs = active([
            (geometry.is_skinned, "SKINNED"),
            (geometry.morph_count > 0, "MORPHED"),
            (batch.pen.wobbles != 0, "WOBBLE"),
        ]);
        let (textures, indices, vertices) = match step {
            Step::Features => (
                vec![Slot::Own(texture), Slot::Depth],
                None,
                geometry.edge_count * 6,
            ),
            _ => (
                vec![Slot::Own(texture)],
                Some(triangles),
                geometry.triangles.len() as u32 * 3,
            ),
        };
        let first = self.instances.len() as u32;
        self.instances.extend(&batch.instances);
        Some(Draw {
            pipeline: self.pipeline(step, batch.is_mirrored && step == Step::Hull, defs),
            step,
            pen: self.gpu.prepared.pens.push(&batch.pen),
            textures,
            indices,
            vertices,
            instances: first..self.instances.len() as u32,
        })
    }

    fn pipeline(
        &mut self,
        step: Step,
        is_mirrored: bool,
        defs: Vec<&'static str>,
    ) -> CachedRenderPipelineId {
        self.gpu.pipelines.get(Key {
            step,
            format: self.format,
            samples: self.samples,
            is_mirrored,
            defs,
        })
    }

    fn texture(&mut self, format: TextureFormat, sample_count: u32) -> Slot {
        let descriptor = TextureDescriptor {
            sample_count,
            ..flat_texture("lines", self.size, format)
        };
        Slot::Own(
            self.gpu
                .textures
                .get(&self.gpu.device, descriptor)
                .default_view,
        )
    }
}

fn active<const N: usize>(defs: [(bool, &'static str); N]) -> Vec<&'static str> {
    defs.into_iter()
        .filter_map(|(is_on, name)| is_on.then_some(name))
        .collect()
}
