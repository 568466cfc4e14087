//! Finds what faces share at a position.

/// Keeps a position with thousands of faces from taking quadratic time. What a search this long
/// misses is only stored twice.
const MAX_SEARCH: usize = 32;

/// The keys at one position form a list, which unlike a hash map stays in the processor's cache.
pub(super) struct ByPosition<K> {
    /// Each with the place of the one before it at the same position.
    keys: Vec<(K, Option<u32>)>,
    latest: Vec<Option<u32>>,
}

impl<K: Copy> ByPosition<K> {
    pub fn new(positions: usize) -> Self {
        let (keys, latest) = (Vec::new(), vec![None; positions]);
        Self { keys, latest }
    }

    /// The latest first.
    pub fn at(&self, position: u32) -> impl Iterator<Item = K> {
        let entry = |place: Option<u32>| Some(self.keys[place? as usize]);
        let latest = entry(self.latest[position as usize]);
        let entries = core::iter::successors(latest, move |&(_, previous)| entry(previous));
        entries.take(MAX_SEARCH).map(|(key, _)| key)
    }

    pub fn add(&mut self, position: u32, key: K) {
        let previous = self.latest[position as usize].replace(self.keys.len() as u32);
        self.keys.push((key, previous));
    }
}
