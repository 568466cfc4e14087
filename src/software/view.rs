//! The camera, fitted to a picture.

use bevy::prelude::*;

const MAX_SIDE: u32 = 16384;

pub(super) struct View {
    pub size: UVec2,
    pub view_from_world: Mat4,
    pub clip_from_view: Mat4,
    /// The camera's position, with w = 1. An orthographic camera is infinitely far away, with w = 0.
    eye: Vec4,
}

impl View {
    pub fn new(
        eye: GlobalTransform,
        lens: &Projection,
        size: UVec2,
    ) -> Result<Self, SoftwareError> {
        if size.min_element() == 0 || size.max_element() > MAX_SIDE {
            return Err(SoftwareError::Size { size });
        }
        let mut lens = lens.clone();
        lens.update(size.x as f32, size.y as f32);
        let clip_from_view = lens.get_clip_from_view();
        let is_orthographic = clip_from_view.w_axis.w == 1.0;
        Ok(Self {
            size,
            view_from_world: eye.affine().inverse().into(),
            clip_from_view,
            eye: eye.to_matrix().col(if is_orthographic { 2 } else { 3 }),
        })
    }

    pub fn clip_from_world(&self) -> Mat4 {
        self.clip_from_view * self.view_from_world
    }

    pub fn to_eye(&self, point: Vec3A) -> Vec3A {
        (Vec3A::from_vec4(self.eye) - point * self.eye.w).normalize_or_zero()
    }

    /// The size of a pixel in world units, at a point with this clip-space w.
    pub fn pixel_size(&self, w: f32) -> f32 {
        2.0 * w / (self.clip_from_view.y_axis.y.abs() * self.size.y as f32)
    }
}

/// Why the software renderer could not draw.
#[derive(thiserror::Error, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SoftwareError {
    /// The picture is empty or too large.
    #[error("cannot draw {size} pixels: each side must be from 1 to 16384")]
    Size {
        /// The size that was asked for.
        size: UVec2,
    },
    /// The entity has no `Projection` or no `GlobalTransform`.
    #[error("{entity} is not a camera")]
    NotACamera {
        /// The entity that was given.
        entity: Entity,
    },
}
