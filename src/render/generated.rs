//! Writes the shader modules that import other shaders under shader defs. WGSL cannot choose an import by a value.

use bevy::{
    asset::{AssetEventSystems, AssetLoadFailedEvent},
    ecs::system::{ScheduleSystem, SystemParam},
    prelude::*,
};

#[derive(SystemParam)]
pub(crate) struct GeneratedShaders<'w> {
    assets: Res<'w, AssetServer>,
    shaders: ResMut<'w, Assets<Shader>>,
}

impl GeneratedShaders<'_> {
    /// Runs `writer` whenever a shader has changed or failed to load, in time for the frame's extraction.
    pub fn add_writer<M>(app: &mut App, writer: impl IntoScheduleConfigs<ScheduleSystem, M>) {
        let has_failed = on_message::<AssetLoadFailedEvent<Shader>>;
        let writer = writer.run_if(has_failed.or_else(resource_changed::<Assets<Shader>>));
        app.add_systems(PostUpdate, writer.before(AssetEventSystems));
    }

    /// The import path of each shader that has loaded, or `None` while any is still loading.
    pub fn import_paths<'a, T>(
        &self,
        shaders: impl Iterator<Item = (T, &'a Handle<Shader>)>,
    ) -> Option<Vec<(T, String)>> {
        let mut paths = Vec::new();
        for (owner, shader) in shaders {
            match self.shaders.get(shader) {
                Some(it) => paths.push((owner, it.import_path.module_name().into_owned())),
                None if self.assets.load_state(shader).is_loading() => return None,
                None => {}
            }
        }
        Some(paths)
    }

    /// Leaves an equal module alone, since replacing it recompiles every pipeline that imports it.
    pub fn write(&mut self, module: &Handle<Shader>, source: String) {
        if (self.shaders.get(module)).is_none_or(|old| old.source.as_str() != source) {
            // Only an id that was dropped is refused.
            _ = self
                .shaders
                .insert(module, Shader::from_wgsl(source, file!()));
        }
    }
}
