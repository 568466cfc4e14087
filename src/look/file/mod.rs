//! Looks as `*.look.ron` files.

mod asset;
pub(crate) mod disk;
mod error;
pub(crate) mod format;
mod read;
mod scalars;
mod serialize;
mod syntax;
#[cfg(test)]
mod tests;
mod write;

pub(super) use self::asset::{add_asset, follow_assets};
pub(crate) use self::read::read;
#[cfg(all(feature = "inspector", target_arch = "wasm32"))]
pub(crate) use self::write::write;
pub use self::{asset::LookFile, error::LookFileError};
