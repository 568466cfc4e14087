//! Builds the uniform array of per-mesh styles that `table.wgsl` reads.

use bevy::prelude::*;

/// As many entries as fit in a uniform buffer on any device. Slot 0 is reserved for meshes with no entry.
pub const MOST_ENTRIES: usize = 1023;

pub fn table(entries: impl Iterator<Item = [u32; 4]>) -> Vec<u8> {
    let mut all = Vec::from_iter([[0; 4]].into_iter().chain(entries));
    all.resize(MOST_ENTRIES + 1, [0; 4]);
    bytemuck::cast_slice(&all).to_vec()
}

/// The table slot of the entry with this index. Entries that do not fit share the last slot.
pub fn place(index: usize, what: &str) -> u16 {
    if index >= MOST_ENTRIES {
        warn_once!(
            "a camera sees more than {MOST_ENTRIES} different {what}; the rest are drawn alike"
        );
    }
    (index + 1).min(MOST_ENTRIES) as u16
}
