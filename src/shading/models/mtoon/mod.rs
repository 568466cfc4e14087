//! VRM's toon material.

mod settings;

use bevy::{
    pbr::ExtendedMaterial, prelude::*, render::render_resource::RenderPipelineDescriptor,
    shader::load_shader_library,
};

pub use self::settings::{MToon, MToonPlacements, MToonRim, TexturePlacement, UvAnimation};
use self::settings::{NO_TONEMAPPING, WRITES_DEPTH};
use crate::shading::{
    restyle::{Additions, ShaderVariant, add_additions, material_extension},
    shared::material_outline::MaterialOutline,
};

/// [`MToon`] as an ordinary Bevy material.
pub type MToonMaterial = ExtendedMaterial<StandardMaterial, MToon>;

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "mtoon.wgsl");
    add_additions(app, additions);
}

material_extension!(MToon, "mtoon/mtoon.wgsl", [fragment_shader], specialize);

fn specialize(descriptor: &mut RenderPipelineDescriptor, variant: ShaderVariant) {
    let has = |name| variant.names().any(|it| it == name);
    if let Some(depth) = descriptor
        .depth_stencil
        .as_mut()
        .filter(|_| has(WRITES_DEPTH))
    {
        depth.depth_write_enabled = Some(true);
    }
    if let Some(fragment) = descriptor.fragment.as_mut().filter(|_| has(NO_TONEMAPPING)) {
        (fragment.shader_defs).retain(|def| *def != "TONEMAP_IN_SHADER".into());
    }
}

fn additions(mtoon: &MToon, base: &StandardMaterial) -> Additions {
    /// Puts all that write depth before all that do not.
    const DEPTH_FIRST: i32 = -19;
    let animation = mtoon.uv_animation.as_ref();
    Additions {
        has_outline: mtoon.outline.is_some(),
        order: mtoon.render_order + if mtoon.writes_depth { DEPTH_FIRST } else { 0 },
        skips_prepass: animation.is_some() && base.alpha_mode != AlphaMode::Opaque,
        ..Additions::with_maps([
            ("SHADE_TEXTURE", mtoon.shade_texture.as_ref()),
            MaterialOutline::map(mtoon.outline.as_ref()),
            ("ANIMATION_MASK", animation.and_then(|it| it.mask.as_ref())),
            ("SHIFT_TEXTURE", mtoon.shift_texture.as_ref()),
            ("RIM_TEXTURE", mtoon.rim.texture.as_ref()),
            ("MATCAP", mtoon.matcap.as_ref()),
        ])
    }
}
