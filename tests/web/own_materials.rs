//! Materials of a game's own, of each kind that the plugin tells apart.

use bevy::{
    asset::uuid_handle,
    pbr::{ExtendedMaterial, MaterialExtension},
    prelude::*,
    render::render_resource::AsBindGroup,
    shader::ShaderRef,
};
use bevy_stylize::prelude::*;

const SHEAR: Handle<Shader> = uuid_handle!("3f7b1d20-9c54-4e8a-a1d6-0b2e6c48f793");
const DYE: Handle<Shader> = uuid_handle!("b5c2e9a4-07d1-4b63-8f2a-d94c1e7053b8");
const PHOTOREAL_DYE: Handle<Shader> = uuid_handle!("71e8a3c6-d2f9-4057-b4c1-6a3f98d20e5c");

pub type Own<E> = ExtendedMaterial<StandardMaterial, E>;

/// Moves each vertex along x, by its height times the first of `slope`.
#[derive(Asset, AsBindGroup, TypePath, Clone)]
pub struct Shear<const IN_PREPASS: bool> {
    #[uniform(100, visibility(vertex))]
    pub slope: Vec4,
}

/// Multiplies the base colour where x is above 0.
#[derive(Asset, AsBindGroup, TypePath, Clone)]
pub struct Dye<const TAKES_LOOKS: bool> {
    #[uniform(100)]
    pub color: Vec4,
}

impl<const IN_PREPASS: bool> MaterialExtension for Shear<IN_PREPASS> {
    fn vertex_shader() -> ShaderRef {
        SHEAR.into()
    }

    fn prepass_vertex_shader() -> ShaderRef {
        if IN_PREPASS {
            SHEAR.into()
        } else {
            ShaderRef::Default
        }
    }
}

impl<const TAKES_LOOKS: bool> MaterialExtension for Dye<TAKES_LOOKS> {
    fn fragment_shader() -> ShaderRef {
        if TAKES_LOOKS { DYE } else { PHOTOREAL_DYE }.into()
    }
}

pub fn plugin(app: &mut App) {
    let dye = include_str!("own_dye.wgsl");
    let photoreal = dye.replace(
        "bevy_stylize::material::apply_lighting(in, ",
        "bevy_pbr::pbr_functions::apply_pbr_lighting(",
    );
    let mut shaders = app.world_mut().resource_mut::<Assets<Shader>>();
    for (id, name, source) in [
        (
            SHEAR,
            "own_shear.wgsl",
            include_str!("own_shear.wgsl").to_owned(),
        ),
        (DYE, "own_dye.wgsl", dye.to_owned()),
        (PHOTOREAL_DYE, "photoreal_dye.wgsl", photoreal),
    ] {
        (shaders.insert(&id, Shader::from_wgsl(source, name))).expect("a UUID is always free");
    }
    app.add_plugins((
        add::<Shear<true>>,
        add::<Shear<false>>,
        add::<Dye<true>>,
        add::<Dye<false>>,
    ));
}

fn add<E: MaterialExtension<Data = ()>>(app: &mut App)
where
    Own<E>: Material<Data: Eq + std::hash::Hash + Clone>,
{
    app.add_plugins((
        MaterialPlugin::<Own<E>>::default(),
        StylizeMaterialPlugin::<Own<E>>::default(),
    ));
}

/// Gives a mesh its `StandardMaterial` with this extension instead.
pub fn extend<E: MaterialExtension>(world: &mut World, mesh: Entity, extension: E) -> Handle<Own<E>>
where
    Own<E>: Material,
{
    let standard = world
        .entity_mut(mesh)
        .take::<MeshMaterial3d<StandardMaterial>>();
    let base = standard.and_then(|it| {
        world
            .resource::<Assets<StandardMaterial>>()
            .get(&it)
            .cloned()
    });
    let base = base.expect("a mesh with a StandardMaterial");
    let own = world.add_asset(Own { base, extension });
    world.entity_mut(mesh).insert(MeshMaterial3d(own.clone()));
    own
}
