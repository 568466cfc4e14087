//! Whether the device can draw an effect.

use bevy::{
    ecs::system::SystemParam,
    platform::collections::{HashMap, HashSet},
    prelude::*,
    render::{
        render_resource::{TextureFormat, TextureUsages},
        renderer::{RenderAdapter, RenderDevice},
    },
};

use super::plan::{Pass, Source};

#[derive(SystemParam)]
pub(super) struct Support<'w, 's> {
    device: Res<'w, RenderDevice>,
    adapter: Res<'w, RenderAdapter>,
    renderable: Local<'s, HashMap<TextureFormat, bool>>,
    warned: Local<'s, HashSet<String>>,
}

impl Support<'_, '_> {
    /// Warns once about an effect whose passes it cannot draw.
    pub fn can_draw(&mut self, effect: &str, passes: &[Pass]) -> bool {
        let Some(obstacle) = passes.iter().find_map(|pass| self.obstacle(pass)) else {
            return true;
        };
        if self.warned.insert(effect.into()) {
            warn!("{effect} is left out: {obstacle}");
        }
        false
    }

    fn obstacle(&mut self, pass: &Pass) -> Option<String> {
        let Source::Pass { size, format, .. } = pass.output else {
            return None;
        };
        // Some passes pad the picture, which can take it past the limit.
        let limit = self.device.limits().max_texture_dimension_2d;
        if size.max_element() > limit {
            return Some(format!(
                "it needs a texture of {size}, and this device allows {limit} a side. Draw to a smaller target"
            ));
        }
        // On WebGL2, drawing to floats is an extension.
        let is_renderable = self.renderable.entry(format).or_insert_with(|| {
            let features = self.adapter.get_texture_format_features(format);
            (features.allowed_usages).contains(TextureUsages::RENDER_ATTACHMENT)
        });
        (!*is_renderable).then(|| {
            format!("this device cannot draw to a texture of {format:?}. Choose a look without it")
        })
    }
}
