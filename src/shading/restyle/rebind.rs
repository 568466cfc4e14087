//! Changes a styled material's bindings and shaders after Bevy has prepared it, for four reasons.
//!
//! A game's own material adds its own. Nesting the types instead would need one for every pair of a
//! material and a model, and neither knows of the other.
//!
//! A built-in model has [`Additions`] that depend on its settings, and not only on its type.
//!
//! And Bevy's `pbr_*` features add up to nine textures to `StandardMaterial`, which no model reads.
//! Where a stage may have only 16 samplers, as on Metal, it then fits only because it is bindless,
//! which an extension of it is not.
//!
//! Nor does Bevy batch the shadows of materials that are not bindless, if they have a shader for the
//! prepass. An opaque one needs that for its normals alone, so it gets it only there.

use core::{any::Any, hash::Hash, ops::RangeInclusive};
use std::sync::Arc;

use bevy::{
    asset::UntypedAssetId,
    material::{
        MaterialProperties,
        key::{ErasedMaterialKey, ErasedMaterialPipelineKey},
        labels::ShaderLabel,
    },
    mesh::MeshVertexBufferLayoutRef,
    pbr::{
        ExtendedMaterial, MaterialBindGroupAllocators, MaterialBindingId, MaterialExtension,
        PreparedMaterial, PrepassFragmentShader, RenderMaterialBindings,
    },
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        erased_render_asset::{ErasedRenderAssets, ExtractedAssets, prepare_erased_assets},
        render_resource::*,
        renderer::RenderDevice,
    },
    shader::{ShaderDefVal, ShaderRef},
};

use super::{
    additions::{Additions, AdditionsOf},
    character::PosedMaterials,
    extension::{Bindings, Joined, Specializer},
    maps::MapSlots,
};
use crate::render::second_pass::{self, OUTLINED, OutlinePipelines};

pub(super) type Styled<Model> = ExtendedMaterial<StandardMaterial, Model>;

/// Where a built-in model has its uniform.
const UNIFORM_BINDING: u32 = 600;

/// One step of [`Additions::order`], as a distance in world units.
const ORDER_STEP: f32 = 1000.0;

/// Where `StandardMaterial` binds those textures and their samplers.
const UNREAD_BINDINGS: RangeInclusive<u32> = 13..=30;

/// With these, Bevy's shaders read them.
const UNREAD_DEFS: [&str; 4] = [
    "PBR_ANISOTROPY_TEXTURE_SUPPORTED",
    "PBR_MULTI_LAYER_MATERIAL_TEXTURES_SUPPORTED",
    "PBR_SPECULAR_TEXTURES_SUPPORTED",
    "PBR_TRANSMISSION_TEXTURES_SUPPORTED",
];

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
struct Rebind;

/// By styled material.
#[derive(Resource, Default, Deref, DerefMut)]
pub(super) struct JoinedMaterials(HashMap<UntypedAssetId, Arc<Joined>>);

/// The materials that have yet to be changed.
#[derive(Resource, Default)]
struct Queued(HashMap<UntypedAssetId, Change>);

struct Change {
    material: Box<dyn Bindings>,
    joined: Option<Arc<Joined>>,
    is_slim: bool,
    /// Whether its depth is that of the bare mesh.
    is_solid: bool,
    additions: Additions,
    slots: MapSlots,
    /// Kept from being drawn while an image of the game's is missing.
    held: Option<PreparedMaterial>,
}

pub(super) fn plugin(app: &mut App) {
    let rebind = rebind.run_if(|queued: Res<Queued>| !queued.0.is_empty());
    (app.sub_app_mut(RenderApp))
        .init_resource::<Queued>()
        .init_resource::<JoinedMaterials>()
        .configure_sets(Render, Rebind.in_set(RenderSystems::PrepareAssets))
        .add_systems(Render, rebind.in_set(Rebind));
}

/// Without `IS_MODEL`, it keeps all its textures wherever they fit.
pub(super) fn add_material<M: MaterialExtension, const IS_MODEL: bool>(app: &mut App)
where
    Styled<M>: Material<Data: Clone + Eq + Hash>,
{
    let prepare = prepare_erased_assets::<MeshMaterial3d<Styled<M>>>;
    let queue = queue::<M, IS_MODEL>.in_set(RenderSystems::PrepareAssets);
    (app.sub_app_mut(RenderApp))
        .configure_sets(Render, Rebind.after(prepare))
        .add_systems(Render, queue.before(prepare));
}

fn queue<M: MaterialExtension, const IS_MODEL: bool>(
    assets: Res<ExtractedAssets<MeshMaterial3d<Styled<M>>>>,
    additions: Option<Res<AdditionsOf<M>>>,
    joined: Res<JoinedMaterials>,
    device: Res<RenderDevice>,
    mut posed: ResMut<PosedMaterials>,
    mut queued: ResMut<Queued>,
    mut is_slim: Local<Option<bool>>,
) where
    Styled<M>: Material<Data: Clone + Eq + Hash>,
{
    let is_slim = *is_slim.get_or_insert_with(|| {
        let entries = StandardMaterial::bind_group_layout_entries(&device, true);
        (entries.iter()).any(|entry| UNREAD_BINDINGS.contains(&entry.binding))
            && (IS_MODEL || device.limits().max_samplers_per_shader_stage <= 16)
    });
    for id in &assets.removed {
        queued.0.remove(&id.untyped());
        posed.uniforms.remove(&id.untyped());
    }
    for (id, material) in &assets.extracted {
        let (model, base) = (&material.extension, &material.base);
        let change = Change {
            material: Box::new(material.clone()),
            joined: joined.get(&id.untyped()).cloned(),
            is_slim,
            is_solid: material.alpha_mode() == AlphaMode::Opaque
                && matches!(M::prepass_fragment_shader(), ShaderRef::Default),
            additions: additions.as_ref().map_or(default(), |it| it.0(model, base)),
            slots: MapSlots::of(base),
            held: None,
        };
        posed.uniforms.remove(&id.untyped());
        queued.0.insert(id.untyped(), change);
    }
}

fn rebind(world: &mut World) {
    type Prepared = ErasedRenderAssets<PreparedMaterial>;
    let mut queued = core::mem::take(&mut world.resource_mut::<Queued>().0);
    queued.retain(|&id, change| {
        let fresh = world.resource_mut::<Prepared>().remove(id);
        let Some(mut prepared) = fresh.or(change.held.take()) else {
            return true;
        };
        match change.apply(id, &mut prepared, world) {
            Err(AsBindGroupError::RetryNextUpdate) => {
                change.held = Some(prepared);
                return true;
            }
            Err(error) => {
                if let Some(joined) = &change.joined {
                    let name = joined.extension.name();
                    warn_once!("styled meshes are drawn without their {name}, which must implement `unprepared_bind_group`: {error}");
                }
            }
            Ok(()) => {}
        }
        world.resource_mut::<Prepared>().insert(id, prepared);
        false
    });
    world.resource_mut::<Queued>().0 = queued;
}

impl Change {
    fn apply(
        &self,
        id: UntypedAssetId,
        prepared: &mut PreparedMaterial,
        world: &mut World,
    ) -> Result<(), AsBindGroupError> {
        let properties = Arc::<MaterialProperties>::get_mut(&mut prepared.properties);
        let Some(properties) = properties.filter(|properties| !properties.bindless) else {
            return Ok(());
        };
        second_pass::allow(properties, world);
        let Some(own) = properties.user_specialize else {
            return Ok(());
        };
        let defs = match self.is_slim || self.joined.is_some() || !self.additions.is_empty() {
            true => self.bind(id, (properties, &mut prepared.binding), world)?,
            false => Vec::new(),
        };
        let label = PrepassFragmentShader.intern();
        let prepass = (properties.shaders.iter().position(|it| it.0 == label))
            .filter(|_| self.is_solid && self.joined.is_none())
            .map(|index| properties.shaders.remove(index).1);
        let extension = self.joined.as_ref().map(|joined| &*joined.extension);
        let own = Specializer {
            owner: id.type_id(),
            key: properties.material_key.clone(),
            specialize: own,
        };
        properties.user_specialize = Some(specialize);
        properties.material_key = ErasedMaterialKey::new(Key {
            steps: [Some(own), extension.map(|it| it.specializer())],
            is_slim: self.is_slim,
            defs,
            prepass,
        });
        if let Some(joined) = &self.joined {
            properties.shaders = joined.stages.shaders.iter().cloned().collect();
            (properties.prepass_enabled, properties.shadows_enabled) = joined.extension.passes();
        }
        properties.prepass_enabled &= !self.additions.skips_prepass;
        properties.depth_bias += self.additions.order as f32 * ORDER_STEP;
        Ok(())
    }

    /// Replaces the bindings that Bevy has just allocated, before it makes a bind group of them.
    /// Returns the shader defs that go with the new ones.
    fn bind(
        &self,
        id: UntypedAssetId,
        (properties, binding): (&mut MaterialProperties, &mut MaterialBindingId),
        world: &mut World,
    ) -> Result<Vec<ShaderDefVal>, AsBindGroupError> {
        let extension = self.joined.as_ref().map(|joined| &*joined.extension);
        let parts = [
            Some(&*self.material),
            extension.map(|it| it as &dyn Bindings),
        ];
        let is_kept = |binding: &u32| !(self.is_slim && UNREAD_BINDINGS.contains(binding));

        let device = world.resource::<RenderDevice>();
        let mut entries: Vec<_> = (parts.iter().flatten())
            .flat_map(|part| part.entries(device))
            .filter(|entry| is_kept(&entry.binding))
            .collect();
        entries.sort_by_key(|entry| entry.binding);
        entries.dedup_by_key(|entry| entry.binding);
        let layout = BindGroupLayoutDescriptor::new("styled_material", &entries);
        let made = (world.resource::<PipelineCache>()).get_bind_group_layout(&layout);
        let mut bindings = BindingResources(Vec::new());
        for part in parts.into_iter().flatten() {
            bindings.extend(part.bind(&made, world)?.0);
        }
        bindings.retain(|(binding, _)| is_kept(binding));
        let mut defs = self.add(id, &mut entries, &mut bindings, world)?;
        let layout = BindGroupLayoutDescriptor::new("styled_material", &entries);
        if let Some(model) = (self.joined.as_ref()).and_then(|it| it.stages.model_def.clone()) {
            defs.extend(["HAS_MODEL".into(), model.into()]);
        }

        let mut allocators = world.resource_mut::<MaterialBindGroupAllocators>();
        if let Some(allocator) = allocators.get_mut(&id.type_id()) {
            allocator.free(*binding);
            *binding = allocator.allocate_unprepared(UnpreparedBindGroup { bindings }, &layout);
            (world.resource_mut::<RenderMaterialBindings>()).insert(id, *binding);
            properties.material_layout = Some(layout);
        }
        Ok(defs)
    }

    /// Binds the additions, and returns their shader defs.
    fn add(
        &self,
        id: UntypedAssetId,
        entries: &mut Vec<BindGroupLayoutEntry>,
        bindings: &mut BindingResources,
        world: &mut World,
    ) -> Result<Vec<ShaderDefVal>, AsBindGroupError> {
        let mut defs = (self.slots.clone()).bind(&self.additions.maps, entries, bindings, world)?;
        if let Some(contents) = &self.additions.posed_uniform {
            let buffer =
                world
                    .resource::<RenderDevice>()
                    .create_buffer_with_data(&BufferInitDescriptor {
                        label: Some("posed_material"),
                        contents,
                        usage: BufferUsages::UNIFORM | BufferUsages::COPY_DST,
                    });
            bindings.retain(|&(binding, _)| binding != UNIFORM_BINDING);
            bindings.push((
                UNIFORM_BINDING,
                OwnedBindingResource::Buffer(buffer.clone()),
            ));
            (world.resource_mut::<PosedMaterials>().uniforms).insert(id, (buffer, default()));
        }
        if self.additions.has_outline {
            match self.joined.as_ref().map(|it| &it.extension) {
                Some(own) if own.has_main_shader() => {
                    let name = own.name();
                    warn_once!(
                        "meshes with {name} are drawn without their MaterialOutline, which cannot follow a game's own shaders. Use a MeshOutline"
                    );
                }
                _ => {
                    defs.push(OUTLINED.into());
                    world.resource_mut::<OutlinePipelines>().is_used = true;
                }
            }
        }
        Ok(defs)
    }
}

#[derive(Clone, PartialEq, Hash)]
struct Key {
    steps: [Option<Specializer>; 2],
    is_slim: bool,
    defs: Vec<ShaderDefVal>,
    /// The fragment shader of a prepass that has one at all.
    prepass: Option<Handle<Shader>>,
}

fn specialize(
    pipeline: &dyn Any,
    descriptor: &mut RenderPipelineDescriptor,
    layout: &MeshVertexBufferLayoutRef,
    outer: ErasedMaterialPipelineKey,
) -> Result<(), SpecializedMeshPipelineError> {
    let key: Key = outer.material_key.to_key();
    let is_read = |def: &ShaderDefVal| {
        !key.is_slim || UNREAD_DEFS.iter().all(|&unread| *def != unread.into())
    };
    descriptor.vertex.shader_defs.retain(is_read);
    if let Some(FragmentState {
        shader,
        shader_defs,
        ..
    }) = &mut descriptor.fragment
    {
        if let Some(own) = key
            .prepass
            .filter(|_| shader_defs.contains(&"PREPASS_PIPELINE".into()))
        {
            *shader = own;
        }
        shader_defs.retain(is_read);
        shader_defs.extend(key.defs);
    }
    key.steps.into_iter().flatten().try_for_each(|step| {
        let key = ErasedMaterialPipelineKey {
            material_key: step.key,
            ..outer
        };
        (step.specialize)(pipeline, descriptor, layout, key)
    })
}
