//! Arithmetic on as many numbers as fill one of the processor's vectors.
//!
//! No multiplication is fused with an addition, so every processor gives the same bits.
//! Everything must be inlined, or it is compiled without the vector instructions.

use std::f64::consts::{FRAC_1_PI, PI};
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use pulp::Simd;
use pulp::bytemuck::{bytes_of, cast_slice, cast_slice_mut, pod_read_unaligned};

#[derive(Clone, Copy)]
pub struct Pack<S: Simd>(S, S::f64s);

/// A truth for each lane of a [`Pack`].
#[derive(Clone, Copy)]
pub struct Mask<S: Simd>(S, S::m64s);

macro_rules! arithmetic {
    ($($name:ident, $method:ident, $instruction:ident;)*) => {$(
        impl<S: Simd> $name for Pack<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.1))
            }
        }

        impl<S: Simd> $name<f64> for Pack<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.all(other))
            }
        }
    )*};
}

arithmetic! {
    Add, add, add_f64s;
    Sub, sub, sub_f64s;
    Mul, mul, mul_f64s;
    Div, div, div_f64s;
}

impl<S: Simd> Neg for Pack<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0, self.0.xor_f64s(self.1, self.all(-0.0).1))
    }
}

impl<S: Simd> Pack<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_f64s(value))
    }

    /// Another pack, with this value in every lane.
    #[inline(always)]
    pub fn all(self, value: f64) -> Self {
        Self::splat(self.0, value)
    }

    #[inline(always)]
    pub fn lanes(&self) -> &[f64] {
        cast_slice(std::slice::from_ref(&self.1))
    }

    #[inline(always)]
    pub fn lanes_mut(&mut self) -> &mut [f64] {
        cast_slice_mut(std::slice::from_mut(&mut self.1))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        // `abs_f64s` and `neg_f64s` are not always inlined.
        let all_but_the_sign = self.all(f64::from_bits(u64::MAX >> 1));
        Self(self.0, self.0.and_f64s(self.1, all_but_the_sign.1))
    }

    #[inline(always)]
    pub fn under(self, other: Self) -> Mask<S> {
        Mask(self.0, self.0.less_than_f64s(self.1, other.1))
    }

    #[inline(always)]
    pub fn at_most(self, other: Self) -> Mask<S> {
        Mask(self.0, self.0.less_than_or_equal_f64s(self.1, other.1))
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> Mask<S> {
        Mask(self.0, self.0.equal_f64s(self.1, other.1))
    }

    #[inline(always)]
    pub fn is_positive(self) -> Mask<S> {
        self.all(0.0).under(self)
    }

    #[inline(always)]
    pub fn is_number(self) -> Mask<S> {
        self.equals(self)
    }

    /// The other one's lanes where `mask` holds, and otherwise its own. Written back in place, a
    /// `select` would become a masked store, which is very slow on AMD processors.
    #[inline(always)]
    pub fn replaced(self, mask: Mask<S>, other: Self) -> Self {
        let changes = mask.keep(Self(self.0, self.0.xor_f64s(self.1, other.1)));
        Self(self.0, self.0.xor_f64s(self.1, changes.1))
    }

    #[inline(always)]
    fn round(self) -> Self {
        // Adding 1.5·2⁵² leaves no bits for a fraction.
        const ROUND: f64 = 6_755_399_441_055_744.0;
        self + ROUND - ROUND
    }

    /// To about 1e-15 for angles of a few turns: Taylor's series about the nearest multiple of π.
    #[inline(always)]
    pub fn sin_cos(self) -> (Self, Self) {
        const TERMS: usize = 11;
        const INVERSE_FACTORIALS: [f64; 2 * TERMS] = {
            let (mut terms, mut k) = ([1.0; 2 * TERMS], 1);
            while k < 2 * TERMS {
                terms[k] = terms[k - 1] / k as f64;
                k += 1;
            }
            terms
        };
        let half_turns = (self * FRAC_1_PI).round();
        let rest = self - half_turns * PI;
        let (mut sin, mut cos, factor) = (self.all(0.0), self.all(0.0), -(rest * rest));
        for term in (0..TERMS).rev() {
            cos = cos * factor + INVERSE_FACTORIALS[2 * term];
            sin = sin * factor + INVERSE_FACTORIALS[2 * term + 1];
        }
        let is_even = ((half_turns * 0.5).round() * 2.0).equals(half_turns);
        let sign = is_even.select(self.all(1.0), self.all(-1.0));
        (sign * rest * sin, sign * cos)
    }
}

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub fn select(self, if_true: Pack<S>, if_false: Pack<S>) -> Pack<S> {
        Pack(self.0, self.0.select_f64s(self.1, if_true.1, if_false.1))
    }

    /// Zero in the other lanes.
    #[inline(always)]
    pub fn keep(self, values: Pack<S>) -> Pack<S> {
        if size_of::<S::m64s>() != size_of::<S::f64s>() {
            return self.select(values, values.all(0.0));
        }
        Pack(self.0, self.0.and_f64s(pod_read_unaligned(bytes_of(&self.1)), values.1))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.first_true_m64s(self.1) < S::F64_LANES
    }
}

impl<S: Simd> BitAnd for Mask<S> {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0, self.0.and_m64s(self.1, other.1))
    }
}

impl<S: Simd> BitOr for Mask<S> {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0, self.0.or_m64s(self.1, other.1))
    }
}

impl<S: Simd> Not for Mask<S> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0, self.0.not_m64s(self.1))
    }
}

/// A point or a direction in each lane.
#[derive(Clone, Copy)]
pub struct Vector<S: Simd> {
    pub x: Pack<S>,
    pub z: Pack<S>,
}

impl<S: Simd> Vector<S> {
    #[inline(always)]
    pub fn dot(self, other: Self) -> Pack<S> {
        self.x * other.x + self.z * other.z
    }

    /// For directions, the sine of the angle from this one to the other.
    #[inline(always)]
    pub fn cross(self, other: Self) -> Pack<S> {
        self.x * other.z - self.z * other.x
    }

    #[inline(always)]
    pub fn plus(self, other: Self, times: Pack<S>) -> Self {
        Self { x: self.x + times * other.x, z: self.z + times * other.z }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self { x: self.x - other.x, z: self.z - other.z }
    }

    #[inline(always)]
    pub fn mirrored(self) -> Self {
        Self { x: -self.x, z: self.z }
    }

    #[inline(always)]
    pub fn replaced(self, mask: Mask<S>, other: Self) -> Self {
        Self { x: self.x.replaced(mask, other.x), z: self.z.replaced(mask, other.z) }
    }
}
