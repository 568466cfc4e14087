//! The binned phase item and its batch set key.

use core::ops::Range;

use bevy::{
    material::labels::DrawFunctionId,
    prelude::*,
    render::{mesh::allocator::MeshSlabs, render_phase::*, sync_world::MainEntity},
};

use super::{role::Role, shape::Shape};
use crate::render::engine::draw::Passes;

/// The batch set key: what meshes must share to be drawn together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RedrawBatchSetKey {
    /// The mesh's pipelines in the main pass.
    pub(super) passes: Passes,
    pub(super) material: u32,
    pub(super) lightmap: Option<u32>,
    pub(super) slabs: MeshSlabs,
    pub(super) draw_function: DrawFunctionId,
    pub shape: Shape,
    pub role: Role,
    /// The shader combines these salts with per-instance data to make object and material ids.
    pub(super) object_salt: Option<u32>,
    pub(super) material_salt: u32,
}

impl RedrawBatchSetKey {
    /// Packs the role and the salts into the texel that `ids.wgsl` reads.
    pub(super) fn texel(&self) -> [u32; 4] {
        let role = &self.role;
        let flags = [
            role.has_no_edges || self.shape.is_wireframe,
            role.is_unfiltered,
            role.highlight > 0,
            self.shape.is_wireframe,
            role.group.is_some(),
            self.object_salt.is_some(),
            role.has_no_inner_edges,
        ];
        let flags: u32 = (0..).zip(flags).map(|(bit, it)| u32::from(it) << bit).sum();
        [
            role.group.or(self.object_salt).unwrap_or(0),
            self.material_salt,
            flags | u32::from(role.own_line) << 16,
            u32::from(role.tag) | role.seed << 16,
        ]
    }
}

impl PhaseItemBatchSetKey for RedrawBatchSetKey {
    fn indexed(&self) -> bool {
        self.slabs.index_slab_id.is_some()
    }
}

pub(super) struct RedrawPhaseItem {
    pub set: RedrawBatchSetKey,
    entity: (Entity, MainEntity),
    range: Range<u32>,
    extra_index: PhaseItemExtraIndex,
}

impl PhaseItem for RedrawPhaseItem {
    fn entity(&self) -> Entity {
        self.entity.0
    }

    fn main_entity(&self) -> MainEntity {
        self.entity.1
    }

    fn draw_function(&self) -> DrawFunctionId {
        self.set.draw_function
    }

    fn batch_range(&self) -> &Range<u32> {
        &self.range
    }

    fn batch_range_mut(&mut self) -> &mut Range<u32> {
        &mut self.range
    }

    fn extra_index(&self) -> PhaseItemExtraIndex {
        self.extra_index.clone()
    }

    fn batch_range_and_extra_index_mut(&mut self) -> (&mut Range<u32>, &mut PhaseItemExtraIndex) {
        (&mut self.range, &mut self.extra_index)
    }
}

impl BinnedPhaseItem for RedrawPhaseItem {
    type BinKey = AssetId<Mesh>;
    type BatchSetKey = RedrawBatchSetKey;

    fn new(
        set: RedrawBatchSetKey,
        _: AssetId<Mesh>,
        entity: (Entity, MainEntity),
        range: Range<u32>,
        extra_index: PhaseItemExtraIndex,
    ) -> Self {
        Self {
            set,
            entity,
            range,
            extra_index,
        }
    }
}
