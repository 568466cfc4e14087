//! The bind groups of styled materials, in Bevy's own `MaterialBindGroupAllocator`s.
//!
//! Bevy keeps one allocator per material type, but a styled material's bind group layout depends on its lighting model.
//! The material also has a version for each look that it is seen under, while a mesh stores only one slot of a bindless
//! slab. So each version has its own allocator, and the allocators return the same slots because they are called in the
//! same order.

use std::sync::Arc;

use bevy::{
    pbr::{
        FallbackBindlessResources, MaterialBindGroupAllocator, MaterialBindGroupIndex,
        MaterialBindingId,
    },
    platform::collections::HashMap,
    prelude::*,
    render::{
        GpuResourceAppExt, Render, RenderApp, RenderSystems,
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
        texture::FallbackImage,
    },
};

/// How many low bits of a bind group index are the allocator's. The high bits are the page number, which is never 0.
const GROUP_BITS: u32 = 20;

pub(super) fn plugin(app: &mut App) {
    (app.sub_app_mut(RenderApp).init_gpu_resource::<Slabs>())
        .add_systems(Render, upload.in_set(RenderSystems::PrepareBindGroups));
}

pub(crate) struct Layout {
    pub descriptor: BindGroupLayoutDescriptor,
    pub bindless: Option<(BindlessDescriptor, BindlessSlabResourceLimit)>,
}

/// The material version that each camera draws. Cameras that are not listed draw version 0.
pub(crate) type Viewers = Vec<(Entity, usize)>;

#[derive(Resource, Default)]
pub(crate) struct Slabs(HashMap<u32, Page>);

/// The allocators for all materials whose versions have the same layouts and viewers.
struct Page {
    versions: Vec<(Arc<Layout>, MaterialBindGroupAllocator)>,
    viewers: Viewers,
    materials: usize,
}

impl Slabs {
    pub fn allocate(
        &mut self,
        versions: &[(Arc<Layout>, BindingResources)],
        viewers: &Viewers,
        device: &RenderDevice,
    ) -> MaterialBindingId {
        let mut fitting = self.0.iter_mut().filter(|(_, page)| {
            let own = page.versions.iter().map(|it| Arc::as_ptr(&it.0));
            own.eq(versions.iter().map(|it| Arc::as_ptr(&it.0))) && page.viewers == *viewers
        });
        if let Some(id) = fitting.find_map(|(&number, page)| page.allocate(number, versions)) {
            return id;
        }
        let number = (1..).find(|it| !self.0.contains_key(it)).unwrap_or(1);
        let allocators = (versions.iter()).map(|(it, _)| (it.clone(), it.allocator(device)));
        let page = self.0.entry(number).or_insert(Page {
            versions: allocators.collect(),
            viewers: viewers.clone(),
            materials: 0,
        });
        // Empty allocators always agree.
        page.allocate(number, versions).unwrap_or_default()
    }

    pub fn free(&mut self, id: MaterialBindingId) {
        if let Some(page) = self.0.get_mut(&(id.group.0 >> GROUP_BITS)) {
            page.materials -= 1;
            for (_, allocator) in &mut page.versions {
                let group = within_page(id.group);
                allocator.free(MaterialBindingId { group, ..id });
            }
        }
    }

    /// Which version of a group's materials a camera draws. `None` if they are not styled.
    pub fn version(&self, group: MaterialBindGroupIndex, camera: Entity) -> Option<usize> {
        let mut viewers = self.0.get(&(group.0 >> GROUP_BITS))?.viewers.iter();
        Some(viewers.find(|it| it.0 == camera).map_or(0, |it| it.1))
    }

    pub fn bind_group(&self, group: MaterialBindGroupIndex, version: usize) -> Option<&BindGroup> {
        let (_, allocator) = &self.0.get(&(group.0 >> GROUP_BITS))?.versions[version];
        allocator.get(within_page(group))?.bind_group()
    }
}

fn within_page(group: MaterialBindGroupIndex) -> MaterialBindGroupIndex {
    (group.0 % (1 << GROUP_BITS)).into()
}

impl Page {
    /// `None` if the allocators disagree on the slot, as when a slab is too full for only some versions' textures.
    fn allocate(
        &mut self,
        number: u32,
        versions: &[(Arc<Layout>, BindingResources)],
    ) -> Option<MaterialBindingId> {
        let ids =
            (self.versions.iter_mut().zip(versions)).map(|((layout, allocator), (_, all))| {
                let bindings =
                    BindingResources(all.iter().map(|(at, it)| (*at, copy(it))).collect());
                allocator.allocate_unprepared(UnpreparedBindGroup { bindings }, &layout.descriptor)
            });
        let ids = Vec::from_iter(ids);
        let MaterialBindingId { group, slot } = ids[0];
        if ids.iter().any(|id| (id.group, id.slot) != (group, slot)) {
            (self.versions.iter_mut().zip(ids)).for_each(|((_, it), id)| it.free(id));
            return None;
        }
        self.materials += 1;
        let group = (number << GROUP_BITS | group.0).into();
        Some(MaterialBindingId { group, slot })
    }
}

fn copy(resource: &OwnedBindingResource) -> OwnedBindingResource {
    use OwnedBindingResource::*;
    match resource {
        Buffer(buffer) => Buffer(buffer.clone()),
        TextureView(dimension, view) => TextureView(*dimension, view.clone()),
        Sampler(kind, sampler) => Sampler(*kind, sampler.clone()),
        Data(data) => Data(OwnedData(data.0.clone())),
    }
}

impl Layout {
    fn allocator(&self, device: &RenderDevice) -> MaterialBindGroupAllocator {
        let bindless = self.bindless.as_ref().map(|(it, _)| BindlessDescriptor {
            resources: it.resources.clone(),
            buffers: it.buffers.clone(),
            index_tables: it.index_tables.clone(),
        });
        let layout = self.descriptor.clone();
        let limit = self.bindless.as_ref().map(|it| it.1);
        MaterialBindGroupAllocator::new(device, "styled_material", bindless, layout, limit)
    }
}

fn upload(
    mut slabs: ResMut<Slabs>,
    (device, queue, cache): (Res<RenderDevice>, Res<RenderQueue>, Res<PipelineCache>),
    (samplers, images): (Res<FallbackBindlessResources>, Res<FallbackImage>),
) {
    slabs.0.retain(|_, page| page.materials > 0);
    for (_, allocator) in slabs.0.values_mut().flat_map(|page| &mut page.versions) {
        allocator.prepare_bind_groups(&device, &cache, &samplers, &images);
        allocator.write_buffers(&device, &queue);
    }
}
