//! A renderer that needs no GPU. Each step is a module of its own, in this order:
//!
//! 1. [`vertices`] poses a mesh and transforms it to the clip space of a [`view`].
//! 2. [`clip_polygon`] clips each triangle to the frustum, and [`setup`] maps it to screen space.
//! 3. [`scanline`] rasterises it, and [`depth`] keeps the nearest triangle at each pixel.
//! 4. [`triangle`] interpolates its vertices with [`barycentric`] weights, for [`texture`] and [`lighting`].
//!
//! [`raster`] runs those on all cores. A [`wireframe`] takes [`clip_line`] and [`line`] instead.
//! [`line_art`] needs only the depth.

mod barycentric;
mod clip_line;
mod clip_polygon;
mod depth;
mod lighting;
mod line;
mod line_art;
mod object;
mod parallel;
mod raster;
mod scanline;
mod scene;
mod setup;
#[cfg(test)]
mod tests;
mod texture;
mod triangle;
mod vertices;
mod view;
mod wireframe;
mod world;

pub use self::{lighting::SoftwareMode, scene::SoftwareScene, view::SoftwareError};
