//! The list of lighting models, and what each gets from being on it.

use bevy::{
    asset::{AssetEventSystems, UntypedAssetId},
    ecs::system::SystemParam,
    material::OpaqueRendererMethod,
    pbr::{ExtendedMaterial, MaterialExtension},
    prelude::*,
    render::{
        Render, RenderApp, erased_render_asset::prepare_erased_assets,
        render_asset::prepare_assets, texture::GpuImage,
    },
    shader::load_shader_library,
};

use super::{api::*, slim};
use crate::params::Clamp;

type Styled<Model> = ExtendedMaterial<StandardMaterial, Model>;

/// The deferred lighting pass knows only PBR.
const RENDER_METHOD: OpaqueRendererMethod = OpaqueRendererMethod::Forward;

macro_rules! lighting_models {
    ($($(#[$doc:meta])* $Model:ident, $store:ident, $shader:literal;)*) => {
        /// The lighting model of a mesh and of every mesh below this entity, scenes that load
        /// later included. On a camera, it applies to all that the camera sees.
        ///
        /// The nearest ancestor wins, then the camera. The meshes keep their
        /// `MeshMaterial3d<StandardMaterial>`, which supplies colour, textures and alpha and can
        /// be edited or swapped as usual. Removing `Shading` brings back the standard look.
        /// Meshes with another type of material are left alone.
        ///
        /// ```
        /// # use bevy::prelude::*;
        /// # use bevy_stylize::prelude::*;
        /// fn spawn_hero(mut commands: Commands, assets: Res<AssetServer>) {
        ///     commands.spawn((
        ///         WorldAssetRoot(assets.load("hero.glb#Scene0")),
        ///         Shading::from(Toon { bands: 2, ..default() }),
        ///     ));
        /// }
        /// ```
        #[derive(Component, Reflect, Clone, Debug, PartialEq)]
        #[reflect(Component, Default, Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Shading {
            /// Bevy's own physically based shading, for an exception within a styled scene.
            Standard,
            $($(#[$doc])* $Model($Model),)*
        }

        $(impl From<$Model> for Shading {
            fn from(model: $Model) -> Self {
                Self::$Model(model)
            }
        })*

        pub(super) fn plugin(app: &mut App) {
            $(load_shader_library!(app, $shader);
            add_model::<$Model>(app);)*
            prepare_after_images::<StandardMaterial>(app);
        }

        pub(crate) fn init_material_assets(app: &mut App) {
            $(app.init_asset::<Styled<$Model>>();)*
        }

        /// The materials of every model.
        #[derive(SystemParam)]
        pub(super) struct StyledAssets<'w> {
            pub standard: Store<'w, StandardMaterial>,
            $($store: Store<'w, Styled<$Model>>,)*
        }

        impl StyledAssets<'_> {
            pub fn add(&mut self, base: StandardMaterial, shading: Shading) -> UntypedHandle {
                match shading {
                    Shading::Standard => self.standard.assets.add(base).untyped(),
                    $(Shading::$Model(model) => self.$store.assets.add(extend(base, model)).untyped(),)*
                }
            }

            /// Rewrites a material that [`Self::add`] made with the same model.
            pub fn rewrite(&mut self, id: UntypedAssetId, base: StandardMaterial, shading: Shading) {
                match shading {
                    Shading::Standard => self.standard.rewrite(id, base),
                    $(Shading::$Model(model) => self.$store.rewrite(id, extend(base, model)),)*
                }
            }
        }
    };
}

lighting_models! {
    /// Phong lighting, computed per vertex.
    Gouraud, gouraud, "gouraud.wgsl";
    /// Ambient, diffuse and a mirror highlight.
    Phong, phong, "phong.wgsl";
    /// Phong with a broader highlight.
    BlinnPhong, blinn_phong, "blinn_phong.wgsl";
    /// Flat colour, inked where the surface turns away.
    Silhouette, silhouette, "silhouette.wgsl";
    /// Flat bands of light and shade.
    Toon, toon, "toon.wgsl";
    /// Cool-to-warm technical illustration.
    Gooch, gooch, "gooch.wgsl";
    /// Pen or pencil strokes.
    Hatching, hatching, "drawing/hatching.wgsl";
    /// Ink dots.
    Stippling, stippling, "drawing/stippling.wgsl";
}

impl Default for Shading {
    fn default() -> Self {
        Toon::default().into()
    }
}

#[derive(SystemParam)]
pub(super) struct Store<'w, M: Asset> {
    pub assets: ResMut<'w, Assets<M>>,
    pub events: ResMut<'w, Messages<AssetEvent<M>>>,
}

impl<M: Asset> Store<'_, M> {
    /// For use after `AssetEventSystems`, when a tracked edit would reach the GPU a frame late.
    fn rewrite(&mut self, id: UntypedAssetId, material: M) {
        if let Ok(id) = id.try_typed()
            && let Some(stored) = self.assets.get_mut_untracked(id)
        {
            *stored = material;
            self.events.write(AssetEvent::Modified { id });
        }
    }
}

fn extend<M: MaterialExtension>(mut base: StandardMaterial, extension: M) -> Styled<M> {
    // No model refracts, so transmissive glass becomes see-through by blending.
    if base.specular_transmission > 0.0 {
        const CLEAREST_GLASS: f32 = 0.2;
        let opacity = 1.0.lerp(CLEAREST_GLASS, base.specular_transmission.min(1.0));
        base.base_color.set_alpha(base.base_color.alpha() * opacity);
        base.alpha_mode = AlphaMode::Blend;
        base.specular_transmission = 0.0;
    }
    base.opaque_render_method = RENDER_METHOD;
    Styled { base, extension }
}

fn add_model<M: MaterialExtension + Reflect>(app: &mut App)
where
    Styled<M>: Material<Data: Eq + core::hash::Hash + Clone>,
{
    app.add_plugins((
        MaterialPlugin::<Styled<M>>::default(),
        slim::plugin::<Styled<M>>,
    ))
    .add_systems(PostUpdate, check_materials::<M>.after(AssetEventSystems));

    prepare_after_images::<Styled<M>>(app);
}

/// Otherwise a material may be prepared before a texture that arrived with it, and its meshes
/// vanish for a frame.
fn prepare_after_images<M: Material<Data: Eq + core::hash::Hash + Clone>>(app: &mut App) {
    #[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
    struct ImagesReady(core::any::TypeId);
    app.sub_app_mut(RenderApp).configure_sets(
        Render,
        ImagesReady(core::any::TypeId::of::<M>())
            .after(prepare_assets::<GpuImage>)
            .before(prepare_erased_assets::<MeshMaterial3d<M>>),
    );
}

/// Makes new and edited materials fit to draw, those that a game made itself included.
fn check_materials<M: MaterialExtension + Reflect>(
    mut events: MessageReader<AssetEvent<Styled<M>>>,
    mut materials: ResMut<Assets<Styled<M>>>,
    clamp: Res<Clamp>,
) {
    for event in events.read() {
        if let AssetEvent::Added { id } | AssetEvent::Modified { id } = *event
            && let Some(material) = materials.get_mut_untracked(id)
        {
            clamp.apply(&mut material.extension);
            material.base.opaque_render_method = RENDER_METHOD;
        }
    }
}

/// A model's `bind_group_data`, if it has more than one shader: the names to `#ifdef` on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ShaderVariant(pub(super) [Option<&'static str>; 2]);

impl From<()> for ShaderVariant {
    fn from((): ()) -> Self {
        Self([None; 2])
    }
}

/// Implements [`MaterialExtension`] for a model, given its stages and its shader's file name.
macro_rules! material_extension {
    ($Model:ty, $shader:literal, [$($stage:ident),+]) => {
        impl bevy::pbr::MaterialExtension for $Model {
            $(fn $stage() -> bevy::shader::ShaderRef {
                concat!("embedded://bevy_stylize/shading/", $shader).into()
            })+

            fn specialize(
                _: &bevy::pbr::MaterialExtensionPipeline,
                descriptor: &mut bevy::render::render_resource::RenderPipelineDescriptor,
                _: &bevy::mesh::MeshVertexBufferLayoutRef,
                key: bevy::pbr::MaterialExtensionKey<Self>,
            ) -> Result<(), bevy::render::render_resource::SpecializedMeshPipelineError> {
                // The prepass stores normals in 10 bits, which shows as ragged band edges.
                if let Some(fragment) = &mut descriptor.fragment {
                    fragment.shader_defs.retain(|def| *def != "LOAD_PREPASS_NORMALS".into());
                    let variant = $crate::shading::models::ShaderVariant::from(key.bind_group_data);
                    fragment.shader_defs.extend(variant.0.into_iter().flatten().map(Into::into));
                }
                Ok(())
            }
        }
    };
}
pub(super) use material_extension;
