//! A mesh in its place, with its material.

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
    /// From the mesh at rest to the world, for each joint.
    pub joints: Vec<Mat4>,
    pub morph_weights: &'a [f32],
}

impl Object<'_> {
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
