//! An end of a piece of line.

use bevy::prelude::*;

use crate::software::object::Object;

#[derive(Clone, Copy)]
pub struct Point {
    pub clip: Vec4,
    /// For a mesh's own edge: the UV and the vertex's alpha, by which a cut-out may leave it out.
    pub surface: Option<Vec3>,
}

/// How far a point of a cut-out is above the alpha at which it ends. Any other surface is everywhere.
pub fn presence(object: &Object, surface: Vec3) -> f32 {
    let Some(cutoff) = object.alpha_cutoff() else {
        return 1.0;
    };
    let texel = (object.texture.as_ref()).map_or(1.0, |it| it.sample(surface.xy()).w);
    texel * surface.z - cutoff
}
