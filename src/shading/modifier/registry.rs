//! The registry of surface modifiers, and the generated shader module that calls their hooks.

use core::marker::PhantomData;
use std::sync::Arc;

use bevy::{asset::uuid_handle, prelude::*};
use smart_default::SmartDefault;

use super::{
    applied::{ModifierType, follow},
    definition::{Hook, SurfaceModifier},
};
use crate::{
    render::{generated::GeneratedShaders, load_shader},
    settings::registry::{Scope, register_component},
    style::{Inherited, inherited, inherited_marker},
};

const CALLER: Handle<Shader> = uuid_handle!("3f8a6c1d-92e4-4b70-a5d3-7c0e1b64f829");

/// Registers the [`SurfaceModifier`] `M`. Modifiers apply in the order in which their plugins were added. Looks,
/// look files and the panel know `M` by its type's name in snake case. Requires [`NprPlugin`](crate::NprPlugin).
#[derive(SmartDefault)]
pub struct SurfaceModifierPlugin<M>(PhantomData<M>);

impl<M: SurfaceModifier> Plugin for SurfaceModifierPlugin<M> {
    fn build(&self, app: &mut App) {
        let scope = match M::IS_SCENE_WIDE {
            true => Scope::Camera,
            false => Scope::Meshes,
        };
        register_component::<M>(app, scope);
    }

    // `NprPlugin` may be added after this plugin, so the rest of the setup waits until `finish`.
    fn finish(&self, app: &mut App) {
        let Some(shader) = load_shader::<M>(app, M::shader()) else {
            return;
        };
        match M::IS_SCENE_WIDE {
            true => inherited_marker::<M>(app),
            false => inherited::<M>(app),
        }
        // Modifiers may share a marker.
        if !app.world().contains_resource::<Inherited<M::Marker>>() {
            inherited_marker::<M::Marker>(app);
        }
        let mut types = app.world_mut().resource_mut::<ModifierTypes>();
        let of_type = Arc::new(ModifierType {
            number: types.0.len(),
            hooks: M::HOOKS,
            specialize: M::specialize,
        });
        types.0.push((of_type.clone(), shader));
        follow::<M>(app, of_type);
    }
}

#[derive(Resource, Default)]
struct ModifierTypes(Vec<(Arc<ModifierType>, Handle<Shader>)>);

pub(super) fn plugin(app: &mut App) {
    GeneratedShaders::add_writer(app.init_resource::<ModifierTypes>(), write_caller);
}

/// Generates one function per hook, such as `all_color`, which calls that hook of each modifier whose def is set.
fn write_caller(types: Res<ModifierTypes>, mut shaders: GeneratedShaders) {
    let Some(loaded) = shaders.import_paths(types.0.iter().map(|it| (&it.0, &it.1))) else {
        return;
    };
    let mut imports = String::from(
        "#define_import_path bevy_stylize::internal::modifiers\n#import bevy_pbr::{forward_io::VertexOutput, pbr_types::PbrInput}\n",
    );
    let mut functions = String::new();
    for (hook, name, changed, others) in Hook::ALL {
        let declared = String::from_iter(others.iter().map(|(it, kind)| format!("{it}: {kind}, ")));
        let passed = String::from_iter(others.iter().map(|(it, _)| format!("{it}, ")));
        functions += &format!(
            "fn all_{name}(given: {changed}, {declared}instance: u32) -> {changed} {{\nvar it = given;\n"
        );
        for (of_type, path) in loaded.iter().filter(|it| it.0.hooks.contains(&hook)) {
            let (def, alias) = (of_type.def(), format!("{name}_{}", of_type.number));
            imports += &format!("#ifdef {def}\n#import {path}::modify_{name} as {alias}\n#endif\n");
            functions += &format!(
                "#ifdef {def}\nit = {alias}(it, {passed}instance, #{{{def}}}u);\n#endif\n"
            );
        }
        functions += "return it;\n}\n";
    }
    shaders.write(&CALLER, imports + &functions);
}
