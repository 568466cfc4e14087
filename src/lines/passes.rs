//! Plans the passes that draw one view's lines.

use core::ops::Range;

use bevy::{core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT, prelude::*, render::render_resource::*};

use super::{
    gather::{Batch, Frame},
    gpu::{Gpu, GpuGeometry},
    mesh_lines::Method,
    pipelines::{Key, MASK_FORMAT, SEED_FORMAT, Step},
    uniform::Pen,
};
use crate::gpu::flat_texture;

/// Up to this many physical pixels, `Edges` needs no pass that widens them.
const THIN: f32 = 2.0;

/// A texture of ours, or one of the view's, which are known only when it is drawn.
#[derive(Clone)]
pub(super) enum Slot {
    Own(TextureView),
    /// A multisampled texture of ours, and the one that it resolves to.
    Resolved(TextureView, TextureView),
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

pub(super) struct Planner<'a, 'w> {
    pub gpu: &'a mut Gpu<'w>,
    pub frame: &'a Frame,
    pub format: TextureFormat,
    pub samples: u32,
    pub size: UVec2,
}

impl Planner<'_, '_> {
    /// Edges come first, or they would find the hulls in the depth buffer.
    pub fn passes(&mut self) -> Vec<Pass> {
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
                self.texture(self.format),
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

    /// Marks the pixels of `Unfiltered` meshes, if any are in view, and returns the mask.
    pub fn plan_mask(&mut self, passes: &mut Vec<Pass>) -> Option<TextureView> {
        let mut draws = self.meshes(Method::Mask, Step::Mask);
        if draws.is_empty() {
            return None;
        }
        draws.extend(self.meshes(Method::HullMask, Step::HullMask));
        let mask = self.view(MASK_FORMAT, 1, true);
        let color = match self.samples {
            1 => Slot::Own(mask.clone()),
            samples => Slot::Resolved(self.view(MASK_FORMAT, samples, false), mask.clone()),
        };
        passes.push(Pass {
            name: "unfiltered_mask",
            color: Some(color),
            depth: None,
            draws,
        });
        Some(mask)
    }

    fn plan_edges(&mut self, pen: &Pen, passes: &mut Vec<Pass>) {
        let excludes = self.frame.has(Method::Excluded);
        let excluded = if excludes {
            self.plan_bodies(Method::Excluded, passes)
        } else {
            Slot::Depth
        };
        let defs = active([(excludes, "EXCLUDES"), (pen.sensitivity.z > 0.0, "COLOR")]);
        let mut seeds = self.texture(SEED_FORMAT);
        let textures = vec![Slot::Color, Slot::Depth, Slot::Normals, excluded];
        passes.push(self.fill(
            "edges_find",
            Step::FindEdges,
            pen,
            defs,
            textures,
            seeds.clone(),
        ));

        // Dragging the width past `THIN` must not wait for a shader.
        let wobble = active([(pen.wobbles != 0, "WOBBLE")]);
        self.pipeline(Step::SpreadEdges, false, vec![]);
        self.pipeline(Step::DrawThinEdges, false, wobble.clone());
        self.pipeline(Step::DrawWideEdges, false, wobble.clone());

        let mut step = Step::DrawThinEdges;
        if pen.pixel_width > THIN || pen.world_width > 0.0 {
            let spread = self.texture(SEED_FORMAT);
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
        passes.push(self.fill("edges_draw", step, pen, wobble, vec![seeds], Slot::Color));
    }

    /// Draws meshes into a depth buffer of their own, and returns it.
    fn plan_bodies(&mut self, method: Method, passes: &mut Vec<Pass>) -> Slot {
        let (depth, draws) = (
            Slot::Own(self.view(
                CORE_3D_DEPTH_FORMAT,
                self.samples,
                method == Method::Excluded,
            )),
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
        let mut textures = vec![Slot::Own(texture)];
        if matches!(step, Step::Features | Step::Mask | Step::HullMask) {
            textures.push(Slot::Depth);
        }
        let (indices, vertices) = match step {
            Step::Features => (None, geometry.edge_count * 6),
            _ => (Some(triangles), geometry.triangles.len() as u32 * 3),
        };
        Some(Draw {
            pipeline: self.pipeline(step, batch.is_mirrored && step.is_hull(), defs),
            step,
            pen: self.gpu.prepared.pens.push(&batch.pen),
            textures,
            indices,
            vertices,
            instances: batch.instances.clone(),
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

    fn texture(&mut self, format: TextureFormat) -> Slot {
        Slot::Own(self.view(format, 1, true))
    }

    /// WebGL2 can draw into a multisampled texture only if no shader may read it.
    fn view(&mut self, format: TextureFormat, sample_count: u32, is_read: bool) -> TextureView {
        let mut descriptor = TextureDescriptor {
            sample_count,
            ..flat_texture("lines", self.size, format)
        };
        descriptor
            .usage
            .set(TextureUsages::TEXTURE_BINDING, is_read);
        (self.gpu.textures.get(&self.gpu.device, descriptor)).default_view
    }
}

fn active<const N: usize>(defs: [(bool, &'static str); N]) -> Vec<&'static str> {
    defs.into_iter()
        .filter_map(|(is_on, name)| is_on.then_some(name))
        .collect()
}
