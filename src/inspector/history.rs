//! Undo and redo.

use crate::look::api::Look;

const MAX_STEPS: usize = 200;

/// The looks that one entity has had.
#[derive(Default)]
pub(super) struct History {
    looks: Vec<Look>,
    present: usize,
}

impl History {
    /// Makes `look` a step, unless it is the present one.
    pub fn record(&mut self, look: &Look) {
        if self.looks.get(self.present) == Some(look) {
            return;
        }
        self.looks.truncate(self.present + 1);
        if self.looks.len() == MAX_STEPS {
            self.looks.remove(0);
        }
        self.present = self.looks.len();
        self.looks.push(look.clone());
    }

    /// The look this many steps later; a negative number is earlier.
    pub fn peek(&self, steps: isize) -> Option<&Look> {
        self.looks.get(self.present.checked_add_signed(steps)?)
    }

    pub fn travel(&mut self, steps: isize) -> Option<Look> {
        let look = self.peek(steps)?.clone();
        self.present = self.present.saturating_add_signed(steps);
        Some(look)
    }
}
