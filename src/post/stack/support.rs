//! Whether the device can draw an effect.

use bevy::{
    ecs::system::SystemParam,
    platform::collections::HashSet,
    prelude::*,
    render::{render_resource::*, renderer::RenderAdapter},
};

use super::plan::{Pass, Plan};

#[derive(SystemParam)]
pub(super) struct Support<'w, 's> {
    adapter: Res<'w, RenderAdapter>,
    warned: Local<'s, HashSet<String>>,
}

impl Support<'_, '_> {
    /// Whether the device supports the passes from `first` on. If not, warns once for each effect.
    pub fn can_draw(&mut self, effect: &str, plan: &Plan, first: usize) -> bool {
        let mut passes = plan.passes[first..].iter();
        let Some(obstacle) = passes.find_map(|pass| self.obstacle(pass, plan)) else {
            return true;
        };
        if self.warned.insert(effect.into()) {
            warn!("{effect} is left out: {obstacle}");
        }
        false
    }

    fn obstacle(&self, pass: &Pass, plan: &Plan) -> Option<String> {
        let size = plan.graph.size_of(pass.output);
        let (format, _) = plan.graph.format_of(pass.output);
        // Some passes pad the picture, which can take it past the limit.
        let limit = plan.graph.view.largest_texture;
        if size.max_element() > limit {
            return Some(format!(
                "it needs a texture of {size}, and this device allows {limit} a side. Draw to a smaller target"
            ));
        }
        // On WebGL2, float render targets need an extension.
        let features = self.adapter.get_texture_format_features(format);
        (!features
            .allowed_usages
            .contains(TextureUsages::RENDER_ATTACHMENT))
        .then(|| {
            format!("this device cannot draw to a texture of {format:?}. Choose a look without it")
        })
    }
}
