mod art_map;
mod settings;

use bevy::prelude::*;

pub use self::settings::{Hatching, Strokes, TonalArtMap};
use crate::model::*;

impl LightingModel for Hatching {
    const HAS_VERTEX_STAGE: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/shading/models/hatching/hatching.wgsl".into()
    }

    fn inputs(&self, scale_factor: f32) -> ModelInputs {
        let mut inputs = self.medium.inputs();
        inputs.parameters.extend([
            vec4(
                self.spacing,
                self.thickness,
                self.angle.to_radians(),
                self.wobble,
            ),
            vec4(self.density, scale_factor, self.detail, 0.0),
        ]);
        // The built-in tones need no source images, so they are the fallback until the user's are packed.
        let own = (self.strokes != Strokes::Procedural).then(Vec::new);
        for tones in self.own_tones().into_iter().chain(own) {
            let halves = art_map::halves(&tones).map(Map::Made);
            (inputs.maps).extend(["LIGHT_TONES", "DARK_TONES"].into_iter().zip(halves));
        }
        inputs
    }
}
