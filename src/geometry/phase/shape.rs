//! Works out how a material draws its mesh, by inspecting the main pass's pipeline descriptor.

use bevy::{
    ecs::system::SystemParam,
    material::RenderPhaseType,
    pbr::{
        MeshPipeline, PreparedMaterial, RenderMaterialInstances, SpecializedMaterialPipelineCache,
    },
    platform::collections::HashMap,
    prelude::*,
    render::{
        erased_render_asset::ErasedRenderAssets, render_resource::*, renderer::RenderDevice,
        sync_world::MainEntity, view::RetainedViewEntity,
    },
    shader::ShaderRef,
};

use crate::render::{
    compiling::Compiler,
    engine::{
        draw::{MOVES_VERTICES, Passes, READS_DEPTH, STANDARD_SURFACE, Versions},
        texture_slots::texture_count,
    },
};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Shape {
    /// The mesh is transparent and drawn after the lines, like glass or smoke.
    pub is_blended: bool,
    /// The mesh reads scene depth, like water. It is in the transparent phase, but drawn before the lines.
    pub reads_depth: bool,
    /// A custom vertex shader or a surface modifier moves the vertices.
    pub is_moved: bool,
    /// The fragment shader may discard.
    pub is_cut: bool,
    /// Colour and alpha come from a `StandardMaterial`.
    pub is_standard: bool,
    pub has_vertex_colors: bool,
    /// The topology is lines or points.
    pub is_wireframe: bool,
}

#[derive(Resource, Default)]
pub(super) struct Known(HashMap<CachedRenderPipelineId, Shape>);

#[derive(SystemParam)]
pub(in crate::geometry) struct Shapes<'w> {
    known: ResMut<'w, Known>,
    pipelines: Res<'w, SpecializedMaterialPipelineCache>,
    versions: Versions<'w>,
    compiler: Compiler<'w>,
    pub instances: Res<'w, RenderMaterialInstances>,
    pub materials: Res<'w, ErasedRenderAssets<PreparedMaterial>>,
    bevys: Res<'w, MeshPipeline>,
    device: Res<'w, RenderDevice>,
    pub assets: Res<'w, AssetServer>,
}

impl Shapes<'_> {
    /// `None` while the view has no pipeline for the mesh, or if the phase cannot draw its material.
    pub fn of(&mut self, view: RetainedViewEntity, mesh: MainEntity) -> Option<(Passes, Shape)> {
        let main = *self.pipelines.get(&view)?.get(&mesh)?;
        let passes = self.versions.passes(main, mesh, view.main_entity.id());
        if !self.known.0.contains_key(&passes.surface) {
            let shape = self.read(passes.surface, mesh)?;
            self.known.0.insert(passes.surface, shape);
        }
        Some((passes, self.known.0[&passes.surface]))
    }

    fn read(&mut self, pipeline: CachedRenderPipelineId, mesh: MainEntity) -> Option<Shape> {
        let material = (self.materials).get(self.instances.instances.get(&mesh)?.asset_id)?;
        let main = self.compiler.descriptor(pipeline);
        let fragment = main.fragment.as_ref()?;
        let has = |name: &str| fragment.shader_defs.contains(&name.into());
        // A lighting model's vertex stage leaves vertices where they are.
        let is_moved = main.vertex.shader != self.bevys.shader
            && !main.vertex.shader_defs.contains(&"HAS_MODEL".into())
            || has(MOVES_VERTICES);
        let is_standard = has(STANDARD_SURFACE)
            || matches!(StandardMaterial::fragment_shader(), ShaderRef::Path(path)
                if self.assets.get_handle(&path).as_ref() == Some(&fragment.shader));
        let is_solid = has(READS_DEPTH)
            || matches!(
                material.properties.render_phase_type,
                RenderPhaseType::Opaque | RenderPhaseType::AlphaMask
            );
        let shape = Shape {
            is_blended: !is_solid || main.depth_stencil.as_ref()?.depth_write_enabled != Some(true),
            reads_depth: has(READS_DEPTH),
            is_moved,
            is_cut: has("MAY_DISCARD")
                || main.multisample.alpha_to_coverage_enabled
                || !is_standard
                    && self
                        .compiler
                        .sync_pipelines
                        .discards(fragment.shader.id())?,
            is_standard,
            has_vertex_colors: has("VERTEX_COLORS"),
            is_wireframe: !main.primitive.topology.is_triangles(),
        };
        // A material with a custom draw function binds resources that this phase knows nothing of.
        let is_plain = main.layout.len() == 4 && main.vertex.buffers.len() == 1;
        // A custom vertex stage keeps all its bindings, and the role texture adds one more.
        let limit = self.device.limits().max_sampled_textures_per_shader_stage;
        let has_room =
            texture_count([0, 2, 3].iter().filter_map(|&it| main.layout.get(it))) < limit as usize;
        let can_be_drawn = is_moved && has_room || !is_moved && has("VERTEX_POSITIONS");
        (is_plain && can_be_drawn).then_some(shape)
    }
}
