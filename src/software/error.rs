use bevy::prelude::*;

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
