//! The uniform of `table.wgsl`.

use bevy::prelude::*;

/// As many as fit in a uniform on any device. Place 0 is that of a mesh with none.
pub const MOST_ENTRIES: usize = 1023;

pub fn table(entries: impl Iterator<Item = [u32; 4]>) -> Vec<u8> {
    let mut all = Vec::from_iter([[0; 4]].into_iter().chain(entries));
    all.resize(MOST_ENTRIES + 1, [0; 4]);
    bytemuck::cast_slice(&all).to_vec()
}

/// The place of the entry with this index. Those that do not fit share the last.
pub fn place(index: usize, what: &str) -> u16 {
    if index >= MOST_ENTRIES {
        warn_once!(
            "a camera sees more than {MOST_ENTRIES} different {what}; the rest are drawn alike"
        );
    }
    (index + 1).min(MOST_ENTRIES) as u16
}
