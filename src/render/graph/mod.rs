//! A small frame graph for every pass that the plugin adds to a camera: lines, masks, tonemapping and effects.
//!
//! In each frame, techniques add passes to each camera's [`Graph`], as plain data. [`prepare`] then specializes their
//! pipelines and allocates their textures, and [`node`] records each [`Stage`] between Bevy's own passes.

mod bind_groups;
mod draw;
mod node;
mod pipelines;
mod prepare;
mod texture;
mod view;

use std::borrow::Cow;

use bevy::{
    ecs::entity::EntityHashMap,
    prelude::*,
    render::{GpuResourceAppExt, Render, RenderApp, RenderSystems},
};

use self::texture::Allocation;
pub use self::texture::Texture;
pub(crate) use self::{
    draw::{Call, DepthTest, Draw, Program, Vertices, fullscreen},
    pipelines::{Key, ROUNDING},
    texture::Layers,
    view::View,
};
use super::camera_needs::has_passes;

/// The system sets that add passes, in `Render`. Within a stage, passes are drawn in the order of these sets.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PlanPasses {
    /// Draws the meshes that read the other meshes' depth, such as water.
    DepthReaders,
    /// Draws the per-pixel mesh data: ids, normals and masks.
    Layers,
    Backdrop,
    OverBackdrop,
    Lines,
    Tonemapping,
    Effects,
}

pub(super) fn plugin(app: &mut App) {
    use PlanPasses::*;
    let steps = (view::begin, prepare::prepare).chain();
    let planning = (
        DepthReaders,
        Layers,
        Backdrop,
        OverBackdrop,
        Lines,
        Tonemapping,
        Effects,
    )
        .chain();
    app.add_plugins((bind_groups::plugin, node::plugin))
        .sub_app_mut(RenderApp)
        .init_resource::<Graphs>()
        .init_gpu_resource::<prepare::Prepared>()
        .configure_sets(Render, planning.after(view::begin).before(prepare::prepare))
        .configure_sets(
            Render,
            (DepthReaders, Layers, Backdrop, OverBackdrop, Lines).run_if(has_passes),
        )
        .add_systems(Render, steps.in_set(RenderSystems::PrepareResources));
}

/// When in a camera's frame a pass is drawn.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    BeforeOpaque,
    AfterOpaque,
    AfterTransparent,
    AfterMainPass,
    /// This stage and `Effects` each run only when all of their pipelines are ready.
    Tonemapping,
    Effects,
    /// Runs instead of `Effects` while those are not ready.
    WithoutEffects,
    AfterEffects,
}

/// Each camera's graph, keyed by its render-world entity.
#[derive(Resource, Default, Deref, DerefMut)]
pub(crate) struct Graphs(EntityHashMap<Graph>);

impl Graphs {
    pub fn in_3d(&mut self) -> impl Iterator<Item = &mut Graph> {
        self.0.values_mut().filter(|graph| !graph.view.is_2d)
    }
}

/// What one camera will draw in this frame.
pub(crate) struct Graph {
    pub view: View,
    pub layers: Layers,
    textures: Vec<Allocation>,
    passes: Vec<Pass>,
    precompiled: Vec<Key>,
}

struct Pass {
    /// The label in Bevy's diagnostics and in the inspector panel.
    name: Cow<'static, str>,
    stage: Stage,
    targets: Targets,
    draws: Vec<Draw>,
}

impl Pass {
    fn textures(&self) -> impl Iterator<Item = Texture> {
        (self.targets.all()).chain(self.draws.iter().flat_map(Draw::inputs))
    }
}

/// A pass's attachments. A texture that the graph allocates is cleared by the first pass that draws to it.
#[derive(Clone, Default)]
pub(crate) struct Targets {
    pub colors: Vec<Texture>,
    pub depth: Option<Texture>,
}

impl Targets {
    fn all(&self) -> impl Iterator<Item = Texture> {
        self.colors.iter().copied().chain(self.depth)
    }
}

impl From<Texture> for Targets {
    fn from(color: Texture) -> Self {
        (Some(color), None).into()
    }
}

/// Colour and depth.
impl<C: Into<Option<Texture>>, D: Into<Option<Texture>>> From<(C, D)> for Targets {
    fn from((color, depth): (C, D)) -> Self {
        let (colors, depth) = (Vec::from_iter(color.into()), depth.into());
        Self { colors, depth }
    }
}

impl Graph {
    /// Adds a pass between the opaque and the transparent pass.
    pub fn pass(
        &mut self,
        name: &'static str,
        targets: impl Into<Targets>,
        draws: impl IntoIterator<Item = Draw>,
    ) {
        self.pass_at(Stage::AfterOpaque, name, targets, draws);
    }

    pub fn pass_at(
        &mut self,
        stage: Stage,
        name: impl Into<Cow<'static, str>>,
        targets: impl Into<Targets>,
        draws: impl IntoIterator<Item = Draw>,
    ) {
        self.passes.push(Pass {
            name: name.into(),
            stage,
            targets: targets.into(),
            draws: Vec::from_iter(draws),
        });
    }

    /// Compiles a draw's pipeline without drawing, so that a slider or a camera move can enable it with no stall.
    pub fn precompile(&mut self, targets: impl Into<Targets>, draw: &Draw) {
        let key = self.key(draw, &targets.into());
        self.precompiled.push(key);
    }

    /// Adds a pass as `pass` does if `is_on`, and otherwise only compiles its pipelines.
    pub fn pass_if(
        &mut self,
        is_on: bool,
        name: &'static str,
        targets: impl Into<Targets> + Copy,
        draws: impl IntoIterator<Item = Draw>,
    ) {
        match is_on {
            true => self.pass(name, targets, draws),
            false => (draws.into_iter()).for_each(|it| self.precompile(targets, &it)),
        }
    }

    pub fn is_drawn(&self, texture: Texture) -> bool {
        (self.passes.iter()).any(|pass| pass.targets.colors.contains(&texture))
    }
}
