//! A size that adapts to the searches that it gives.

#[derive(Clone, Copy)]
pub struct Scale {
    value: f64,
    adaptations: u32,
}

impl Scale {
    pub fn new(value: f64) -> Self {
        Self { value, adaptations: 0 }
    }

    pub fn value(self) -> f64 {
        self.value
    }

    /// Grows after a search that was too easy and shrinks after one that was too hard, by less and less.
    /// It stays between `1 / limit` and `limit`.
    pub fn adapt(&mut self, grow: bool, limit: f64) {
        self.adaptations += 1;
        let factor = 1.0 + (0.7 / f64::from(self.adaptations).sqrt()).max(0.08);
        self.value = (self.value * if grow { factor } else { factor.recip() }).clamp(limit.recip(), limit);
    }
}
