//! VRM's toon material.

mod settings;

use bevy::{
    math::Affine2, mesh::UvChannel, prelude::*, render::render_resource::RenderPipelineDescriptor,
};

pub use self::settings::{MToon, MToonPlacements, MToonRim, TexturePlacement, UvAnimation};
use crate::{MaterialOutline, model::*};

const WRITES_DEPTH: &str = "WRITES_DEPTH";

/// A sort order offset that draws all depth-writing blended materials before the other blended ones.
const DEPTH_FIRST: i32 = -19;

impl LightingModel for MToon {
    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/shading/models/mtoon/mtoon.wgsl".into()
    }

    fn inputs(&self, _: f32) -> ModelInputs {
        let (at, rim) = (&self.placements, &self.rim);
        let animation = self.uv_animation.clone().unwrap_or_default();
        let linear = |color: Color| color.to_linear().to_vec3();
        let mut inputs = ModelInputs::new([
            linear(self.shade).extend(self.shade_follows_base.into()),
            linear(self.matcap_color).extend(self.shift),
            linear(rim.color).extend(rim.power),
            vec4(rim.lift, rim.follow_light, self.shift_scale, self.toony),
            vec4(
                self.flatten_ambient,
                self.light_limit,
                self.normal_scale,
                animation.rotation,
            ),
            animation.scroll.xyxy(),
        ]);
        let placements = [
            &at.shade,
            &at.shift,
            &at.rim,
            &at.emissive,
            &at.normal,
            &at.width,
            &at.mask,
        ];
        (inputs.parameters).extend(placements.into_iter().flat_map(rows_of));
        inputs.sort_order = self.render_order + if self.writes_depth { DEPTH_FIRST } else { 0 };
        inputs.moves_alpha = self.uv_animation.is_some();
        let emissive = Map::Material(|it| &it.emissive_texture);
        let normals = Map::Material(|it| &it.normal_map_texture);
        let inputs = inputs
            .with_def("UV_ANIMATION", self.uv_animation.is_some())
            .with_def("NO_SHADOWS", !self.receives_shadows)
            .with_def("UNLIT", self.unlit)
            .with_def(WRITES_DEPTH, self.writes_depth)
            .with_def("TONEMAPPED", self.tonemapped)
            .with_map("EMISSIVE", at.emissive.as_ref().map(|_| emissive))
            .with_map("NORMAL_MAP", Some(normals))
            .with_map("SHADE_TEXTURE", self.shade_texture.as_ref());
        MaterialOutline::add_to(self.outline.as_ref(), inputs)
            .with_map("ANIMATION_MASK", animation.mask.as_ref())
            .with_map("SHIFT_TEXTURE", self.shift_texture.as_ref())
            .with_map("RIM_TEXTURE", rim.texture.as_ref())
            .with_map("MATCAP", self.matcap.as_ref())
    }

    fn specialize(descriptor: &mut RenderPipelineDescriptor) {
        let (Some(fragment), Some(depth)) =
            (&mut descriptor.fragment, &mut descriptor.depth_stencil)
        else {
            return;
        };
        if fragment.shader_defs.contains(&WRITES_DEPTH.into()) {
            depth.depth_write_enabled = Some(true);
        }
    }
}

/// The two rows of a texture's UV transform. Their w components are the UV channel, and 1 if the placement is set.
fn rows_of(placement: &Option<TexturePlacement>) -> [Vec4; 2] {
    placement.as_ref().map_or(default(), |it| {
        let affine = Affine2::from_scale_angle_translation(it.scale, -it.rotation, it.offset);
        let matrix = Mat3::from(affine);
        [
            matrix.row(0).extend((it.channel == UvChannel::Uv1).into()),
            matrix.row(1).extend(1.0),
        ]
    })
}
