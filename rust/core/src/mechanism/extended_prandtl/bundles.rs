//! Rows of weights in single precision, with neighbouring rows bundled to share their slots.
//!
//! Neighbours cross nearly the same cells, so each strength is fetched once for all of a bundle.

use std::collections::BTreeMap;

use super::sparse::Rows;

/// The sums of more rows would not fit in AVX2's registers.
pub(super) const BUNDLE: usize = 2;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub slot: u32,
    pub weights: [f32; BUNDLE],
}

pub(super) struct Bundles {
    pub row_count: usize,
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Bundles {
    pub fn new(rows: &Rows) -> Self {
        let (mut starts, mut entries) = (vec![0], Vec::new());
        for first in (0..rows.len()).step_by(BUNDLE) {
            let mut by_slot = BTreeMap::<u32, [f32; BUNDLE]>::new();
            for row in first..rows.len().min(first + BUNDLE) {
                for (slot, weight) in rows.entries(row) {
                    by_slot.entry(slot).or_default()[row - first] = weight as f32;
                }
            }
            entries.extend(by_slot.into_iter().map(|(slot, weights)| Entry { slot, weights }));
            starts.push(entries.len());
        }
        Self { row_count: rows.len(), starts, entries }
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = &[Entry]> {
        self.starts.windows(2).map(|ends| &self.entries[ends[0]..ends[1]])
    }
}
