//! Independent, repeatable streams of random numbers.

use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::ziggurat::Ziggurat;

/// The random numbers of one purpose (`stream`) in one realisation.
pub struct Noise(Xoshiro256PlusPlus);

/// SplitMix64's step (Steele et al. 2014): a bijection in which every bit affects every other.
fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}

impl Noise {
    /// No two triples share a state, and neighbouring ones share nothing.
    pub fn new(seed: u64, index: u64, stream: u64) -> Self {
        let mut words = [seed, index, stream, 0];
        // Each step is invertible, and two rounds carry every word into every other.
        for step in 0..8 {
            words[step % 4] = mix(words[step % 4] ^ words[(step + 3) % 4]);
        }
        let state = std::array::from_fn(|byte| words[byte / 8].to_le_bytes()[byte % 8]);
        Self(Xoshiro256PlusPlus::from_seed(state))
    }

    #[inline]
    pub fn normal(&mut self) -> f64 {
        Ziggurat::shared().normal(&mut self.0)
    }

    /// Uniform on 0..1.
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    pub fn normals(&mut self, shape: (usize, usize)) -> Array2<f64> {
        let mut values = Array2::zeros(shape);
        self.fill_normals(values.as_slice_mut().expect("new arrays are row-major"));
        values
    }

    pub fn fill_normals(&mut self, values: &mut [f64]) {
        // A local copy of the state stays in registers.
        let (ziggurat, mut state) = (Ziggurat::shared(), self.0.clone());
        for value in values {
            *value = ziggurat.normal(&mut state);
        }
        self.0 = state;
    }
}

/// The top 53 bits of xoshiro256++, worked out without the library. The fields' normals are pinned
/// by tests/test_streams.py.
#[test]
fn the_uniform_stream_never_changes() {
    let mut noise = Noise::new(1, 2, 3);
    assert_eq!(
        [(); 3].map(|()| noise.uniform()),
        [0.21303343886713477, 0.01957895771901197, 0.6025676242332442]
    );
}
