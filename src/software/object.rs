//! A mesh instance, with its transform and material.

use bevy::prelude::*;

use super::texture::Texture;

pub(super) struct Object<'a> {
    pub name: Option<&'a str>,
    pub mesh: &'a Mesh,
    /// Whether `material` is the mesh's own. If not, only its lines are drawn.
    pub has_material: bool,
    pub material: &'a StandardMaterial,
    pub texture: Option<Texture<'a>>,
    pub glow: Vec3A,
    pub place: Mat4,
    /// The skinning matrices: from the bind pose to world space, for each joint.
    pub joints: Vec<Mat4>,
    pub morph_weights: &'a [f32],
}

impl<'a> Object<'a> {
    pub fn new(
        mesh: &'a Mesh,
        material: &'a StandardMaterial,
        image: Option<&'a Image>,
        place: GlobalTransform,
    ) -> Self {
        let texture = image.and_then(Texture::new);
        if image.is_some() && texture.is_none() {
            warn_once!(
                "the software renderer leaves out textures that are compressed or kept only on the GPU"
            );
        }
        Self {
            name: None,
            mesh,
            has_material: true,
            material,
            texture,
            glow: match material.emissive_texture {
                None => material.emissive.to_vec3().into(),
                Some(_) => Vec3A::ZERO,
            },
            place: place.to_matrix(),
            joints: Vec::new(),
            morph_weights: &[],
        }
    }

    /// Returns alpha minus the mask's cutoff, given a UV and vertex alpha, so it is negative where the surface is cut
    /// out. Returns 1 for a material with no alpha mask.
    pub fn presence(&self, surface: Vec3) -> f32 {
        let texel = || (self.texture.as_ref()).map_or(1.0, |it| it.sample(surface.xy()).w);
        (self.alpha_cutoff()).map_or(1.0, |cutoff| texel() * surface.z - cutoff)
    }

    pub fn alpha_cutoff(&self) -> Option<f32> {
        match self.material.alpha_mode {
            AlphaMode::Mask(cutoff) => Some(cutoff),
            AlphaMode::AlphaToCoverage => Some(0.5),
            _ => None,
        }
    }

    /// A mirror reverses the winding of every triangle.
    pub fn is_mirrored(&self) -> bool {
        Mat3A::from_mat4(self.place).determinant() < 0.0
    }

    pub fn is_blended(&self) -> bool {
        self.material.alpha_mode != AlphaMode::Opaque && self.alpha_cutoff().is_none()
    }
}
