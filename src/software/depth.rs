//! The depth buffer of Edwin Catmull and Wolfgang Straßer (1974).
//!
//! Each pixel stores the nearest depth so far, so triangles can come in any order. This buffer also stores the
//! triangle, as a visibility buffer does, so only the nearest is shaded.

/// As in Bevy, depth is 1 at the near plane and falls to 0 far away.
pub(super) struct DepthBuffer<T> {
    pixels: Vec<(f32, Option<T>)>,
}

impl<T: Copy> DepthBuffer<T> {
    pub fn new(count: usize) -> Self {
        Self {
            pixels: vec![(0.0, None); count],
        }
    }

    pub fn is_in_front(&self, pixel: usize, depth: f32) -> bool {
        depth >= self.pixels[pixel].0
    }

    pub fn set(&mut self, pixel: usize, depth: f32, thing: T) {
        self.pixels[pixel] = (depth, Some(thing));
    }

    pub fn into_depths(self) -> Vec<f32> {
        self.pixels.into_iter().map(|(depth, _)| depth).collect()
    }

    pub fn nearest(&self, pixel: usize) -> Option<T> {
        self.pixels[pixel].1
    }
}
