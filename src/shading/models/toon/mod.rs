//! Cel shading.

mod painted;
mod settings;

use bevy::{prelude::*, shader::load_shader_library};

pub use self::{
    painted::{ToonFace, ToonGradient, ToonHair, ToonSecondShade},
    settings::{BandRounding, HighlightShape, Toon, ToonHighlight, ToonMaterial, ToonRim},
};
use crate::shading::{
    restyle::{Additions, add_additions, material_extension},
    shared::material_outline::MaterialOutline,
};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "toon.wgsl");
    add_additions(app, additions);
}

material_extension!(Toon, "toon/toon.wgsl", [fragment_shader]);

fn additions(toon: &Toon, _: &StandardMaterial) -> Additions {
    Additions {
        has_outline: toon.outline.is_some(),
        posed_uniform: toon.reads_pose().then(|| toon.uniform()),
        ..Additions::with_maps([
            (
                "FACE_MAP",
                toon.face.as_ref().and_then(|it| it.map.as_ref()),
            ),
            ("SHADE_TEXTURE", toon.shade_texture.as_ref()),
            MaterialOutline::map(toon.outline.as_ref()),
            ("SHIFT_MAP", toon.shift_map.as_ref()),
            ("MATCAP", toon.matcap.as_ref()),
        ])
    }
}
