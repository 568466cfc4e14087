use core::{any::type_name, hash::Hash, marker::PhantomData};

use bevy::{
    pbr::{ExtendedMaterial, MaterialExtension},
    prelude::*,
};

use super::{models::Shading, restyle};
use crate::{geometry::follow_opacity, render::has_renderer};

/// Lets the meshes with a game's own material take lighting models and texture filters, as those
/// with a `StandardMaterial` do. `M` is an `ExtendedMaterial<StandardMaterial, _>`.
///
/// If the material has a fragment shader, that must light its `PbrInput` with
/// `bevy_stylize::material::apply_lighting(in, pbr_input)` in place of `apply_pbr_lighting(pbr_input)`.
///
/// Add it after [`NprPlugin`](crate::NprPlugin). It does not add the `MaterialPlugin`.
///
/// ```no_run
/// # use bevy::{pbr::{ExtendedMaterial, MaterialExtension}, prelude::*, render::render_resource::AsBindGroup};
/// # use bevy_stylize::prelude::*;
/// # #[derive(Asset, AsBindGroup, TypePath, Clone)]
/// # struct Wind {}
/// # impl MaterialExtension for Wind {}
/// # let mut app = App::new();
/// type Grass = ExtendedMaterial<StandardMaterial, Wind>;
/// app.add_plugins((MaterialPlugin::<Grass>::default(), StylizeMaterialPlugin::<Grass>::default()));
/// ```
pub struct StylizeMaterialPlugin<M>(PhantomData<M>);

impl<M> Default for StylizeMaterialPlugin<M> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<E> Plugin for StylizeMaterialPlugin<ExtendedMaterial<StandardMaterial, E>>
where
    E: MaterialExtension<Data: Clone + Eq + Hash>,
    ExtendedMaterial<StandardMaterial, E>: Material,
{
    fn build(&self, app: &mut App) {
        if !has_renderer(app) {
            return;
        }
        if !app.world().contains_resource::<restyle::EditedMaterials>() {
            let name = type_name::<E>();
            return error!("{name} is not restyled: add its plugin after NprPlugin");
        }
        add_extension::<E>(app);
    }
}

/// A second call does nothing.
pub(super) fn add_extension<E: MaterialExtension<Data: Clone + Eq + Hash>>(app: &mut App)
where
    ExtendedMaterial<StandardMaterial, E>: Material,
{
    if !app
        .world()
        .contains_resource::<restyle::Restyled<ExtendedMaterial<StandardMaterial, E>>>()
    {
        app.add_plugins(restyle::add_source::<Shading, ExtendedMaterial<StandardMaterial, E>>);
        follow_opacity::<ExtendedMaterial<StandardMaterial, E>>(app, |material| &material.base);
    }
}
