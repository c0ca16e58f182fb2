//! The normals of `rand_distr`, bit for bit, with the ziggurat's common case inlined.
//!
//! 99% of draws take one word and one product (Marsaglia & Tsang 2000). The library's call costs
//! several times that, since the generator's state must pass through memory.

use std::convert::Infallible;
use std::sync::LazyLock;

use rand::{Rng, RngExt, TryRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

const LAYERS: usize = 256;
/// A word's low bits choose the layer, and all but this many give the place across it.
const SPARE_BITS: u32 = 12;

pub struct Ziggurat {
    /// The half-width of each layer from the bottom up, and then zero.
    widths: [f64; LAYERS + 1],
}

/// From −1 to 1.
#[inline(always)]
fn place(word: u64) -> f64 {
    f64::from_bits(2.0_f64.to_bits() | word >> SPARE_BITS) - 3.0
}

impl Ziggurat {
    #[inline]
    pub fn shared() -> &'static Self {
        static SHARED: LazyLock<Ziggurat> = LazyLock::new(Ziggurat::measure);
        &SHARED
    }

    /// The library's table is private. A draw at a power of two across a layer gives its width exactly.
    fn measure() -> Self {
        const NEAR_THE_MIDDLE: u64 = 1 << 63 | 1 << 53;
        let mut widths = [0.0; LAYERS + 1];
        for (layer, width) in (0..).zip(&mut widths[..LAYERS]) {
            let word = NEAR_THE_MIDDLE | layer;
            *width = Repeated(word).sample::<f64, _>(StandardNormal) / place(word);
        }
        Self { widths }
    }

    #[inline(always)]
    pub fn normal(&self, state: &mut Xoshiro256PlusPlus) -> f64 {
        let mut advanced = state.clone();
        let word = advanced.next_u64();
        let layer = word as usize % LAYERS;
        let mut value = place(word) * self.widths[layer];
        if value.abs() >= self.widths[layer + 1] {
            (value, advanced) = by_the_library(state.clone());
        }
        *state = advanced;
        value
    }
}

#[cold]
#[inline(never)]
fn by_the_library(mut state: Xoshiro256PlusPlus) -> (f64, Xoshiro256PlusPlus) {
    (state.sample(StandardNormal), state)
}

/// A generator of one word, over and over.
struct Repeated(u64);

impl TryRng for Repeated {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.0 as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.iter_mut().zip(self.0.to_le_bytes().iter().cycle()).for_each(|(out, b)| *out = *b);
        Ok(())
    }
}

#[test]
fn the_normals_are_the_librarys() {
    let mut ours: Xoshiro256PlusPlus = rand::SeedableRng::seed_from_u64(1);
    let mut theirs = ours.clone();
    for _ in 0..1_000_000 {
        assert_eq!(Ziggurat::shared().normal(&mut ours), theirs.sample::<f64, _>(StandardNormal));
    }
}
