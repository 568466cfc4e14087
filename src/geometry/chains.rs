//! Joins segments that share an end into chains.

/// One segment of a chain.
#[derive(Clone, Copy)]
pub struct Step {
    pub segment: usize,
    /// Whether the chain traverses the segment from its second end to its first.
    pub is_reversed: bool,
}

impl Step {
    /// A segment's two ends, in the chain's order.
    pub fn ordered<T>(self, [a, b]: [T; 2]) -> [T; 2] {
        if self.is_reversed { [b, a] } else { [a, b] }
    }
}

/// No chain runs through a point where more than this many segments meet.
const BUSIEST: usize = 24;

/// Calls `visit` with each chain, and whether it is a loop. `ends` has each segment's two points,
/// as numbers below `point_count`.
///
/// `cost` takes two steps that lead away from one point, and returns the cost of joining them, or `None` if they must
/// not join. At each point the cheapest pairs are joined first.
pub fn for_each_chain(
    ends: &[[u32; 2]],
    point_count: usize,
    cost: impl Fn(Step, Step) -> Option<f32>,
    mut visit: impl FnMut(&[Step], bool),
) {
    // An end is identified by its index in `points`, so its segment's other end is `end ^ 1`.
    let points = ends.as_flattened();
    let leaving = |end: usize| Step {
        segment: end / 2,
        is_reversed: end % 2 == 1,
    };
    let (mut last_at, mut earlier) = (vec![None; point_count], vec![None; points.len()]);
    for (end, &point) in points.iter().enumerate() {
        earlier[end] = last_at[point as usize].replace(end as u32);
    }

    let mut partners: Vec<Option<u32>> = vec![None; points.len()];
    let (mut here, mut pairs) = (Vec::new(), Vec::new());
    for last in last_at {
        here.clear();
        here.extend(core::iter::successors(last, |&end| earlier[end as usize]));
        if here.len() > BUSIEST {
            continue;
        }
        for (index, &one) in here.iter().enumerate() {
            let cost = |other: u32| cost(leaving(one as usize), leaving(other as usize));
            pairs.extend((here[..index].iter()).filter_map(|&it| Some((cost(it)?, one, it))));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, one, other) in pairs.drain(..) {
            if partners[one as usize].is_none() && partners[other as usize].is_none() {
                (partners[one as usize], partners[other as usize]) = (Some(other), Some(one));
            }
        }
    }

    // Open chains are followed first, from their loose ends. The segments that remain form loops.
    let loose = (0..points.len()).filter(|&end| partners[end].is_none());
    let (mut is_used, mut chain) = (vec![false; ends.len()], Vec::new());
    for first in loose.chain((0..points.len()).step_by(2)) {
        let mut next = Some(first);
        while let Some(end) = next.filter(|end| !is_used[end / 2]) {
            is_used[end / 2] = true;
            chain.push(leaving(end));
            next = partners[end ^ 1].map(|end| end as usize);
        }
        if !chain.is_empty() {
            visit(&chain, next.is_some());
            chain.clear();
        }
    }
}
