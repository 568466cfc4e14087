//! Prepares styled materials for the GPU, once Bevy has prepared their sources.

use core::any::TypeId;
use std::sync::Arc;

use bevy::{
    ecs::system::StaticSystemParam,
    material::{
        MaterialProperties, OpaqueRendererMethod, RenderPhaseType,
        key::{ErasedMaterialKey, ErasedMeshPipelineKey},
    },
    pbr::{MeshPipelineKey, MeshPipelineViewLayouts, PreparedMaterial, RenderMaterialBindings},
    platform::collections::{HashMap, HashSet},
    prelude::*,
    render::{
        MainWorld, Render, RenderApp, RenderStartup, RenderSystems,
        erased_render_asset::{ErasedRenderAssets, prepare_erased_assets},
        render_asset::{RenderAssets, prepare_assets},
        render_resource::PipelineCache,
        renderer::RenderDevice,
        texture::GpuImage,
    },
};
use smart_default::SmartDefault;

use super::{
    bindings::Layouts,
    materials::{Built, Pair, Restyled, styled_id},
    pipeline::{ModelProgram, Program, use_programs},
    recipe::{Model, Recipe},
    source::Source,
};
use crate::{
    render::engine::slabs::Slabs,
    shading::{
        model::FRAGMENT_SHADER,
        modifier::{Hook, VERTEX_SHADER},
    },
};

/// The depth bias for one step of a model's `sort_order`, in world units of sorting distance.
const ORDER_STEP: f32 = 1000.0;

pub(super) fn plugin<M: Source>(app: &mut App) {
    let prepare = (prepare::<M>.in_set(RenderSystems::PrepareAssets))
        .after(prepare_erased_assets::<MeshMaterial3d<M>>)
        .after(prepare_assets::<GpuImage>)
        .run_if(|it: Res<Extracted<M>>| !it.stale.is_empty());
    (app.sub_app_mut(RenderApp))
        .init_resource::<Extracted<M>>()
        .add_systems(RenderStartup, forget_device::<M>)
        .add_systems(ExtractSchedule, extract::<M>)
        .add_systems(Render, prepare);
}

#[derive(Resource, SmartDefault)]
struct Extracted<M: Asset> {
    materials: HashMap<Pair<M>, Built<M>>,
    /// The materials that were added, changed or removed, and are not prepared yet.
    stale: HashSet<Pair<M>>,
    layouts: Option<Layouts>,
}

fn forget_device<M: Source>(extracted: ResMut<Extracted<M>>) {
    let extracted = extracted.into_inner();
    extracted.stale.extend(extracted.materials.keys());
    extracted.layouts = None;
}

fn extract<M: Source>(mut main: ResMut<MainWorld>, mut extracted: ResMut<Extracted<M>>) {
    for (pair, built) in main.resource_mut::<Restyled<M>>().changes.drain() {
        extracted.stale.insert(pair);
        match built {
            Some(built) => extracted.materials.insert(pair, built),
            None => extracted.materials.remove(&pair),
        };
    }
}

fn prepare<M: Source>(
    extracted: ResMut<Extracted<M>>,
    mut param: StaticSystemParam<M::Param>,
    (device, cache): (Res<RenderDevice>, Res<PipelineCache>),
    views: Res<MeshPipelineViewLayouts>,
    (images, assets): (Res<RenderAssets<GpuImage>>, Res<AssetServer>),
    mut slabs: ResMut<Slabs>,
    mut prepared: ResMut<ErasedRenderAssets<PreparedMaterial>>,
    mut bindings: ResMut<RenderMaterialBindings>,
) {
    let extracted = extracted.into_inner();
    let (materials, stale) = (&extracted.materials, &mut extracted.stale);
    let new_layouts = || Layouts::of::<M>(&device, &views);
    let layouts = extracted.layouts.get_or_insert_with(new_layouts);
    let own_layout = cache.get_bind_group_layout(&layouts.plain.descriptor);
    // Free the old bindings first, so that a look which replaces another reuses its bindless slots.
    for id in stale.iter().map(|&pair| styled_id(pair).untyped()) {
        prepared.remove(id);
        bindings.remove(&id).inspect(|&it| slabs.free(it));
    }
    // As in Bevy, a material whose images are not on the GPU yet is tried again in the next frame.
    let mut try_prepare = |pair: Pair<M>, Built { recipe, versions }: &Built<M>| {
        let source = &prepared.get(pair.0)?.properties;
        let (mut programs, mut resources) = (Vec::new(), Vec::new());
        for (version, (copy, maps)) in recipe.versions.iter().zip(versions) {
            let own = copy.unprepared_bind_group(&own_layout, &device, &mut param, false);
            let mut own = own.ok()?.bindings;
            let (layout, model) = match &version.model {
                Some(model) => {
                    // Append a character index even if there is none, since a WGSL array cannot be empty.
                    let character = Vec4::splat(version.character.unwrap_or(0) as f32);
                    let parameters = [&model.inputs.parameters[..], &[character]].concat();
                    let (layout, numbers) =
                        layouts.bind(&mut own, copy.base(), &parameters, maps, &images)?;
                    (layout, Some(model_program::<M>(model, numbers, &assets)))
                }
                None => (layouts.plain.clone(), None),
            };
            resources.push((layout.clone(), own));
            programs.push(Program {
                source_key: ErasedMaterialKey::new(copy.bind_group_data()),
                is_blended: version.model.as_ref().is_some_and(|it| {
                    it.inputs.reads_depth
                        || source.reads_view_transmission_texture && !it.can_refract()
                }),
                layout,
                model,
            });
        }
        let material = PreparedMaterial {
            binding: slabs.allocate(&resources, &recipe.viewers, &device),
            properties: Arc::new(properties::<M>(source, recipe, programs)),
        };
        let id = styled_id(pair).untyped();
        bindings.insert(id, material.binding);
        prepared.insert(id, material);
        Some(())
    };
    stale.retain(|&pair| (materials.get(&pair)).is_some_and(|it| try_prepare(pair, it).is_none()));
}

/// Chooses the shaders. A material's custom vertex and fragment shaders are kept, and the model's `shade` lights it.
fn model_program<M: Source>(
    model: &Model,
    numbers: Vec<(&'static str, u32)>,
    assets: &AssetServer,
) -> ModelProgram {
    let (of_type, inputs) = (&model.of_type, &model.inputs);
    let [has_vertex, has_fragment] = M::has_own_shaders();
    let is_standard = !has_vertex && !has_fragment;
    let has_vertex_stage = of_type.has_vertex_stage || inputs.has_vertex_stage;
    if inputs.has_outline && !is_standard {
        let name = M::short_type_path();
        warn_once!(
            "meshes with {name} are drawn without their MaterialOutline, which cannot follow a game's own shaders. Use a MeshOutline"
        );
    }
    let moves_vertices =
        !has_vertex && (model.modifiers.iter()).any(|it| it.0.hooks.contains(&Hook::Vertex));
    ModelProgram {
        of_type: of_type.clone(),
        vertex: match has_vertex_stage && is_standard {
            true => Some(of_type.shader.clone()),
            false => moves_vertices.then(|| assets.load(VERTEX_SHADER)),
        },
        moves_vertices,
        reads_depth: inputs.reads_depth,
        modifiers: model.modifiers.clone(),
        fragment: (!has_fragment).then(|| match has_vertex && has_vertex_stage {
            true => assets.load(FRAGMENT_SHADER),
            false => of_type.shader.clone(),
        }),
        defs: inputs.defs.clone(),
        numbers,
        has_outline: inputs.has_outline && is_standard,
    }
}

fn properties<M: Source>(
    source: &MaterialProperties,
    recipe: &Recipe,
    programs: Vec<Program>,
) -> MaterialProperties {
    let mut it = MaterialProperties {
        material_layout: Some(programs[0].layout.descriptor.clone()),
        draw_functions: source.draw_functions.clone(),
        shaders: source.shaders.clone(),
        material_key: source.material_key.clone(),
        ..*source
    };
    if programs[0].is_blended {
        (it.alpha_mode, it.render_phase_type) = (AlphaMode::Blend, RenderPhaseType::Transparent);
        it.mesh_pipeline_key_bits = ErasedMeshPipelineKey::new(MeshPipelineKey::NONE);
        it.reads_view_transmission_texture = false;
    }
    if let Some(Model { inputs, .. }) = recipe.versions[0].model.as_deref() {
        it.prepass_enabled &= !inputs.moves_alpha || it.alpha_mode == AlphaMode::Opaque;
        it.shadows_enabled &= !inputs.reads_depth;
        it.depth_bias += inputs.sort_order as f32 * ORDER_STEP;
    }
    it.prepass_enabled &= !(programs.iter().flat_map(|it| &it.model)).any(|it| it.moves_vertices);
    // A material with only texture filters can use the source material's pipelines.
    if programs.iter().any(|program| program.model.is_some()) {
        // The deferred lighting pass knows only PBR.
        it.render_method = OpaqueRendererMethod::Forward;
        let is_solid = it.alpha_mode == AlphaMode::Opaque
            && TypeId::of::<M>() == TypeId::of::<StandardMaterial>();
        use_programs(&mut it, programs.into(), is_solid);
    }
    it
}
