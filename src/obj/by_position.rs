//! A multimap keyed by position index, to find the vertices and normals that faces share.

/// Keeps a position with thousands of faces from taking quadratic time. A key beyond this limit is merely stored twice.
const MAX_SEARCH: usize = 32;

/// The keys at one position form a linked list in a `Vec`, which is kinder to the CPU's cache than a hash map.
pub(super) struct ByPosition<K> {
    /// Each key, with the index of the previous key at the same position.
    keys: Vec<(K, Option<u32>)>,
    latest: Vec<Option<u32>>,
}

impl<K: Copy> ByPosition<K> {
    pub fn new(positions: usize) -> Self {
        let (keys, latest) = (Vec::new(), vec![None; positions]);
        Self { keys, latest }
    }

    /// The latest key at `position` that fits. If none does, `new` is added and returned.
    pub fn find_or_add(&mut self, position: u32, new: K, fits: impl Fn(K) -> bool) -> K {
        let latest = &mut self.latest[position as usize];
        let entry = |place: Option<u32>| Some(self.keys[place? as usize]);
        let entries = core::iter::successors(entry(*latest), |&(_, previous)| entry(previous));
        if let Some((key, _)) = entries.take(MAX_SEARCH).find(|&(key, _)| fits(key)) {
            return key;
        }
        let previous = latest.replace(self.keys.len() as u32);
        self.keys.push((new, previous));
        new
    }
}
