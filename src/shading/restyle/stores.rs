//! The assets of each lighting model's materials, whatever its type.

use core::{any::TypeId, hash::Hash};

use bevy::{
    asset::{AssetEventSystems, AssetHandleProvider, UntypedAssetId},
    material::OpaqueRendererMethod,
    pbr::MaterialExtension,
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp,
        erased_render_asset::prepare_erased_assets,
        render_asset::prepare_assets,
        render_resource::{AsBindGroup, BindGroupLayoutEntry},
        renderer::RenderDevice,
        texture::GpuImage,
    },
    shader::ShaderRef,
};

use super::rebind::{self, Styled};
use crate::{
    render::dormant::{Group, dormant},
    settings::{payload, registry::Settings, variants},
    style::StyleSystems,
};

/// The deferred lighting pass knows only PBR.
pub(super) const RENDER_METHOD: OpaqueRendererMethod = OpaqueRendererMethod::Forward;

/// All that a styled material is made of.
pub(super) struct Parts {
    pub base: StandardMaterial,
    /// With none, the material keeps Bevy's own shading.
    pub shading: Option<Box<dyn Settings>>,
    /// Whether it must not be bindless, even with no model.
    pub is_extended: bool,
}

/// Bevy's own shading, as an extension. A mesh has room for one bindless material's slot, so those
/// that differ by camera cannot be bindless; nor can one that a game's own bindings are added to.
#[derive(Asset, AsBindGroup, TypePath, Clone)]
struct PhysicallyBased {}

impl MaterialExtension for PhysicallyBased {}

/// By the type of their model.
#[derive(Resource, Default)]
pub(super) struct Stores(HashMap<TypeId, Store>);

struct Store {
    handles: AssetHandleProvider,
    write: fn(&mut World, UntypedAssetId, Parts),
    model: Option<Model>,
}

/// What it takes to put a model on a game's own material.
pub(super) struct Model {
    pub id: TypeId,
    pub name: &'static str,
    /// Its vertex and fragment shaders.
    pub stages: fn() -> [ShaderRef; 2],
    pub entries: fn(&RenderDevice, bool) -> Vec<BindGroupLayoutEntry>,
}

pub(super) fn plugin(app: &mut App) {
    add_store::<StandardMaterial, StandardMaterial>(app, None, |world, id, parts| {
        write(world, id, parts.base)
    });
    until_used::<PhysicallyBased>(app, |app| {
        app.add_plugins((
            MaterialPlugin::<Styled<PhysicallyBased>>::default(),
            rebind::add_material::<PhysicallyBased, false>,
        ));
    });
    add_store::<PhysicallyBased, Styled<PhysicallyBased>>(app, None, |world, id, parts| {
        let (mut base, extension) = (parts.base, PhysicallyBased {});
        base.opaque_render_method = RENDER_METHOD;
        write(world, id, Styled { base, extension });
    });
}

/// The systems that `add` adds sleep until there is a material with this model.
pub(super) fn until_used<M: MaterialExtension>(app: &mut App, add: impl FnOnce(&mut App)) {
    dormant::<M>(app, add);
    let (asleep, group) = (Group::of::<M>(app), Group::of::<M>(app));
    let is_new = move |materials: Option<Res<Assets<Styled<M>>>>| {
        !asleep.is_awake() && materials.is_some_and(|it| !it.is_empty())
    };
    let wake = (move || group.wake()).run_if(is_new);
    app.add_systems(
        PostUpdate,
        wake.after(StyleSystems::Restyle).before(AssetEventSystems),
    );
}

pub(super) fn add_model<M: MaterialExtension + Reflect>(app: &mut App)
where
    Styled<M>: Material<Data: Eq + Hash + Clone>,
{
    let model = Model {
        id: TypeId::of::<M>(),
        name: M::short_type_path(),
        stages: || [M::vertex_shader(), M::fragment_shader()],
        entries: M::bind_group_layout_entries,
    };
    app.add_plugins(rebind::add_material::<M, true>);
    add_store::<M, Styled<M>>(app, Some(model), |world, id, mut parts| {
        let model = (parts.shading.as_mut()).and_then(|it| payload(it.as_partial_reflect_mut()));
        if let Some(extension) = model.and_then(|model| model.try_downcast_ref::<M>().cloned()) {
            let base = as_base(parts.base);
            write(world, id, Styled { base, extension });
        }
    });
}

fn add_store<Key: 'static, M: Material<Data: Eq + Hash + Clone>>(
    app: &mut App,
    model: Option<Model>,
    write: fn(&mut World, UntypedAssetId, Parts),
) {
    let world = app.world_mut();
    let handles = world.resource::<Assets<M>>().get_handle_provider();
    (world.get_resource_or_init::<Stores>().0).insert(
        TypeId::of::<Key>(),
        Store {
            handles,
            write,
            model,
        },
    );

    // Otherwise a material may be prepared before a texture that arrived with it, and its meshes
    // vanish for a frame.
    #[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
    struct ImagesReady(TypeId);
    app.sub_app_mut(RenderApp).configure_sets(
        Render,
        ImagesReady(TypeId::of::<Key>())
            .after(prepare_assets::<GpuImage>)
            .before(prepare_erased_assets::<MeshMaterial3d<M>>),
    );
}

impl Stores {
    fn of(&self, shading: &mut dyn Settings) -> Option<&Store> {
        let model = payload(shading.as_partial_reflect_mut());
        let info = model.and_then(|model| model.get_represented_type_info());
        let store = info.and_then(|info| self.0.get(&info.type_id()));
        if store.is_none() {
            let name = variants::current(shading.as_partial_reflect()).unwrap_or_default();
            warn_once!("the lighting model `{name}` is not drawn: add its ShadingPlugin");
        }
        store
    }

    pub fn model(&self, shading: &mut dyn Settings) -> Option<&Model> {
        self.of(shading)?.model.as_ref()
    }

    /// Rewrites the material of `handle`, or else makes one.
    pub fn write(
        &self,
        handle: &mut Option<UntypedHandle>,
        mut parts: Parts,
        commands: &mut Commands,
    ) {
        let plain = match parts.is_extended {
            true => TypeId::of::<PhysicallyBased>(),
            false => TypeId::of::<StandardMaterial>(),
        };
        let own = parts.shading.as_mut().and_then(|it| self.of(&mut **it));
        if let Some(&Store {
            ref handles, write, ..
        }) = own.or(self.0.get(&plain))
        {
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
