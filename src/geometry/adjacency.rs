//! Finds the faces on either side of each edge.

use bevy::prelude::*;

/// The two faces that share an edge. Nothing here depends on their winding order.
#[derive(Clone, Copy)]
pub struct Fold {
    /// Each normal's length is the height of its face, from the edge to the third vertex.
    normals: [Vec3; 2],
    pub is_border: bool,
}

impl Fold {
    /// `edge` holds four vertex indices, as [`for_each_edge`] gives them.
    pub fn new(edge: [u32; 4], positions: &[Vec3]) -> Self {
        let [a, b, left, right] = edge.map(|vertex| positions[vertex as usize]);
        let along = (b - a).normalize_or_zero();
        Self {
            normals: [along.cross(left - a), (right - a).cross(along)],
            is_border: edge[2] == edge[3],
        }
    }

    pub fn normals(self) -> [Vec3; 2] {
        self.normals.map(Vec3::normalize_or_zero)
    }

    fn chord(self) -> f32 {
        let [one, other] = self.normals();
        one.distance(other)
    }

    /// An edge between coplanar faces can never be a line, unless the mesh deforms.
    pub fn is_flat(self) -> bool {
        self.chord() < 3e-5
    }

    /// The angle between the face normals: 0 where the faces are coplanar, and 180 at a border.
    pub fn degrees(self) -> f32 {
        2.0 * (self.chord() / 2.0).min(1.0).asin().to_degrees()
    }

    /// The radius of a tube whose sides meet at this angle and are as wide as the narrower face.
    pub fn radius(self) -> f32 {
        self.normals[0].length().min(self.normals[1].length()) / self.chord()
    }
}

/// Calls `visit` with each edge's two ends, and then the third vertex of each of its two faces.
/// A border has its one face twice. Where more faces meet, each is paired with the next.
pub fn for_each_edge(triangles: &[[u32; 3]], vertex_count: usize, mut visit: impl FnMut([u32; 4])) {
    // A counting sort by the lower end takes linear time, and keeps neighbours close in memory.
    let mut starts = vec![0_u32; vertex_count + 1];
    for &[a, b, c] in triangles {
        for low in [a.min(b), b.min(c), c.min(a)] {
            starts[low as usize] += 1;
        }
    }
    let mut total = 0;
    for start in &mut starts {
        total += *start;
        *start = total;
    }
    let mut sides = vec![(0, 0); total as usize];
    for &[a, b, c] in triangles {
        for (from, to, third) in [(a, b, c), (b, c, a), (c, a, b)] {
            let start = &mut starts[from.min(to) as usize];
            *start -= 1;
            sides[*start as usize] = (from.max(to), third);
        }
    }

    for (low, range) in (0..).zip(starts.windows(2)) {
        let sides = &mut sides[range[0] as usize..range[1] as usize];
        sides.sort_unstable();
        for faces in sides.chunk_by(|a, b| a.0 == b.0) {
            let (high, first) = faces[0];
            // A face that is duplicated, as for a two-sided surface, counts once.
            if faces[faces.len() - 1].1 == first {
                visit([low, high, first, first]);
            }
            for pair in faces.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
                visit([low, high, pair[0].1, pair[1].1]);
            }
        }
    }
}
