use core::{any::type_name, marker::PhantomData};

use bevy::prelude::*;
use smart_default::SmartDefault;

use super::{
    models::Shading,
    restyle::{Source, add_source},
};
use crate::{render::has_renderer, style::Inherited};

/// Lets meshes with the custom material `M` use lighting models and texture filters, as meshes with a
/// `StandardMaterial` do. `M` is an `ExtendedMaterial<StandardMaterial, _>`.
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
#[derive(SmartDefault)]
pub struct StylizeMaterialPlugin<M>(PhantomData<M>);

impl<M: Source> Plugin for StylizeMaterialPlugin<M> {
    fn build(&self, app: &mut App) {
        if app.world().contains_resource::<Inherited<Shading>>() {
            add_source::<M>(app);
        } else if has_renderer(app) {
            let name = type_name::<M>();
            error!("{name} is not restyled: add its plugin after NprPlugin");
        }
    }
}
