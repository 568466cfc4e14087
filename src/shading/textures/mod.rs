//! Filtered textures, and the cache of all images that are made on the CPU.

pub(crate) mod cache;
pub mod filters;
pub(crate) mod texels;
