//! Which style each mesh has, and the components that keep a mesh out of one.

mod inherit;
mod markers;

pub(crate) use inherit::{Inherited, Style, StyleSystems, inherited, inherited_marker, plugin};
pub use markers::{NoEdges, Unfiltered, Unstyled};
