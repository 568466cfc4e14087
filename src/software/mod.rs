//! A renderer that needs no GPU. Each step is a module of its own, in this order:
//!
//! 1. [`vertices`] poses a mesh and takes it to clip space.
//! 2. [`clip_polygon`] cuts each triangle to the view, and [`setup`] puts it on the screen.
//! 3. [`scanline`] finds its pixels, and [`depth`] keeps the nearest.
//! 4. [`barycentric`] interpolates its corners, for [`texture`] and [`lighting`].
//!
//! [`raster`] runs those on all cores. A [`wireframe`] takes [`clip_line`] and [`line`] instead.

mod barycentric;
mod clip_line;
mod clip_polygon;
mod depth;
mod lighting;
mod line;
mod raster;
mod scanline;
mod scene;
mod setup;
#[cfg(test)]
mod tests;
mod texture;
mod vertices;
mod wireframe;
mod world;

use bevy::{
    prelude::*,
    tasks::{ComputeTaskPool, TaskPool},
};

pub use self::scene::SoftwareScene;
use crate::{BlinnPhong, Gouraud, Phong};

/// How [`SoftwareScene::render`] draws.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SoftwareMode {
    /// Every edge of every triangle, hidden or not, in this colour.
    Wireframe(Color),
    /// The base colour with no light: vertex colours × the material's colour and texture.
    VertexColors,
    /// The Phong sum once for each triangle, at its centre and with its own normal.
    Flat(Phong),
    /// The Phong sum at each vertex.
    Gouraud(Gouraud),
    /// The Phong sum at each pixel.
    Phong(Phong),
    /// The same, with Blinn's highlight.
    BlinnPhong(BlinnPhong),
}

/// Why the software renderer could not draw.
#[derive(thiserror::Error, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SoftwareError {
    /// The picture is empty or too large.
    #[error("cannot draw {size} pixels: each side must be from 1 to 16384")]
    #[non_exhaustive]
    Size {
        /// The size that was asked for.
        size: UVec2,
    },
    /// The entity has no `Projection` or no `GlobalTransform`.
    #[error("{entity} is not a camera")]
    #[non_exhaustive]
    NotACamera {
        /// The entity that was given.
        entity: Entity,
    },
}

/// Does each job on Bevy's task pool, and returns the results in order.
fn in_parallel<Job: Send, Done: Send + 'static>(
    jobs: impl Iterator<Item = Job>,
    work: impl Fn(Job) -> Done + Sync,
) -> Vec<Done> {
    ComputeTaskPool::get_or_init(TaskPool::default).scope(|scope| {
        for job in jobs {
            let work = &work;
            scope.spawn(async move { work(job) });
        }
    })
}
