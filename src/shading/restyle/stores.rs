//! The assets of each lighting model's materials, whatever its type.

use core::{any::TypeId, hash::Hash};

use bevy::{
    asset::{AssetHandleProvider, UntypedAssetId},
    material::OpaqueRendererMethod,
    pbr::{ExtendedMaterial, MaterialExtension},
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, erased_render_asset::prepare_erased_assets,
        render_asset::prepare_assets, texture::GpuImage,
    },
};

use crate::settings::{payload, registry::Settings, variants};

pub(super) type Styled<Model> = ExtendedMaterial<StandardMaterial, Model>;

/// The deferred lighting pass knows only PBR.
pub(super) const RENDER_METHOD: OpaqueRendererMethod = OpaqueRendererMethod::Forward;

/// All that a styled material is made of.
pub(super) struct Parts {
    pub base: StandardMaterial,
    /// With none, the material is a `StandardMaterial` with a filtered texture.
    pub shading: Option<Box<dyn Settings>>,
}

/// By the type of their model.
#[derive(Resource, Default)]
pub(super) struct Stores(HashMap<Option<TypeId>, Store>);

struct Store {
    handles: AssetHandleProvider,
    write: fn(&mut World, UntypedAssetId, Parts),
}

pub(super) fn plugin(app: &mut App) {
    add_store::<StandardMaterial>(app, None, |world, id, parts| write(world, id, parts.base));
}

pub(super) fn add_model<M: MaterialExtension + Reflect>(app: &mut App)
where
    Styled<M>: Material<Data: Eq + Hash + Clone>,
{
    add_store::<Styled<M>>(app, Some(TypeId::of::<M>()), |world, id, mut parts| {
        if let Some(model) = parts
            .model()
            .and_then(|model| model.try_downcast_ref::<M>())
        {
            let extension = model.clone();
            write(
                world,
                id,
                Styled {
                    base: as_base(parts.base),
                    extension,
                },
            );
        }
    });
}

fn add_store<M: Material<Data: Eq + Hash + Clone>>(
    app: &mut App,
    model: Option<TypeId>,
    write: fn(&mut World, UntypedAssetId, Parts),
) {
    let world = app.world_mut();
    let handles = world.resource::<Assets<M>>().get_handle_provider();
    (world.get_resource_or_init::<Stores>().0).insert(model, Store { handles, write });

    // Otherwise a material may be prepared before a texture that arrived with it, and its meshes
    // vanish for a frame.
    #[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
    struct ImagesReady(Option<TypeId>);
    app.sub_app_mut(RenderApp).configure_sets(
        Render,
        ImagesReady(model)
            .after(prepare_assets::<GpuImage>)
            .before(prepare_erased_assets::<MeshMaterial3d<M>>),
    );
}

impl Parts {
    fn model(&mut self) -> Option<&mut dyn PartialReflect> {
        payload(self.shading.as_mut()?.as_partial_reflect_mut())
    }
}

impl Stores {
    /// Rewrites the material of `handle`, or else makes one.
    pub fn write(
        &self,
        handle: &mut Option<UntypedHandle>,
        mut parts: Parts,
        commands: &mut Commands,
    ) {
        let model = parts
            .model()
            .and_then(|model| model.get_represented_type_info());
        let own = model.and_then(|model| self.0.get(&Some(model.type_id())));
        if let (None, Some(shading)) = (own, &parts.shading) {
            let name = variants::current(shading.as_partial_reflect()).unwrap_or_default();
            warn_once!("the lighting model `{name}` is not drawn: add its ShadingPlugin");
        }
        if let Some(&Store { ref handles, write }) = own.or(self.0.get(&None)) {
            let id = handle.get_or_insert_with(|| handles.reserve_handle()).id();
            commands.queue(move |world: &mut World| write(world, id, parts));
        }
    }
}

fn write<M: Asset>(world: &mut World, id: UntypedAssetId, material: M) {
    let (Ok(id), Some(mut assets)) = (id.try_typed(), world.get_resource_mut::<Assets<M>>()) else {
        return;
    };
    match assets.get_mut_untracked(id) {
        // This comes after `AssetEventSystems`, when a tracked edit would reach the GPU a frame late.
        Some(stored) => {
            *stored = material;
            world.write_message(AssetEvent::Modified { id });
        }
        // It fails only for a handle that has been dropped.
        None => _ = assets.insert(id, material),
    }
}

fn as_base(mut base: StandardMaterial) -> StandardMaterial {
    // No model refracts, so transmissive glass becomes see-through by blending.
    if base.specular_transmission > 0.0 {
        const CLEAREST_GLASS: f32 = 0.2;
        let opacity = 1.0.lerp(CLEAREST_GLASS, base.specular_transmission.min(1.0));
        base.base_color.set_alpha(base.base_color.alpha() * opacity);
        base.alpha_mode = AlphaMode::Blend;
        base.specular_transmission = 0.0;
    }
    base.opaque_render_method = RENDER_METHOD;
    base
}
