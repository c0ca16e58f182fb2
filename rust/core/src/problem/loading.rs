//! The forces on a footing, and what is asked of them.

use serde::{Deserialize, Serialize};

use crate::{Footing, Ground, Point};

/// V down, H towards +x, and M pressing the +x edge down, at the centre of the base.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Actions(pub [f64; 3]);

/// The settlement, sway and rotation that [`Actions`] work on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Motion(pub [f64; 3]);

impl Actions {
    pub const fn vertical(force: f64) -> Self {
        Self([force, 0.0, 0.0])
    }

    pub fn work(self, motion: Motion) -> f64 {
        self.0.iter().zip(motion.0).map(|(force, speed)| force * speed).sum()
    }

    /// self + factor · other
    pub fn plus(self, factor: f64, other: Self) -> Self {
        Self(std::array::from_fn(|part| self.0[part] + factor * other.0[part]))
    }

    pub fn times(self, factor: f64) -> Self {
        Self(self.0.map(|part| factor * part))
    }

    /// With the moment as a pair of forces `width` apart.
    pub fn size(self, width: f64) -> f64 {
        self.0[0].hypot(self.0[1]).hypot(self.0[2] / width)
    }

    /// Of a force along x and z at `offset` from the centre.
    pub fn of_force([x, z]: [f64; 2], offset: Point) -> Self {
        Self([z, x, z * offset.x - x * offset.z])
    }
}

impl Motion {
    pub const SETTLING: Self = Self([1.0, 0.0, 0.0]);

    pub fn plus(self, factor: f64, other: Self) -> Self {
        Self(Actions(self.0).plus(factor, Actions(other.0)).0)
    }

    pub fn times(self, factor: f64) -> Self {
        Self(self.0.map(|part| factor * part))
    }

    /// With the rotation as the speed of one edge past the other.
    pub fn size(self, width: f64) -> f64 {
        self.0[0].hypot(self.0[1]).hypot(self.0[2] * width)
    }

    /// Along x and z, at `offset` from the centre.
    pub fn velocity(self, offset: Point) -> [f64; 2] {
        let [settlement, sway, rotation] = self.0;
        [sway - rotation * offset.z, settlement + rotation * offset.x]
    }
}

/// Of all actions that the footing carries and that work as `held` does in each of the `free`
/// motions, the greatest work beyond `held`'s in the `driven` motion is sought. That is the value.
#[derive(Clone, Debug)]
pub struct Loading {
    pub driven: Motion,
    pub free: Vec<Motion>,
    pub held: Actions,
    /// The gap is that of the value less this.
    pub datum: f64,
    /// Whether mirroring the actions asks the same question.
    pub is_symmetric: bool,
}

impl Loading {
    /// A central vertical load, with the footing's own restraints. The value is its pressure.
    pub fn vertical(footing: &Footing, ground: &Ground) -> Self {
        let freedoms = [(footing.sway, [0.0, 1.0, 0.0]), (footing.tilt, [0.0, 0.0, 1.0])];
        Self {
            driven: Motion::SETTLING.times(1.0 / footing.width),
            free: freedoms.iter().filter(|each| each.0).map(|each| Motion(each.1)).collect(),
            held: Actions::default(),
            // Level ground carries its surcharge, less the footing's own weight.
            datum: match ground.slope {
                None => (ground.surcharge - footing.unit_weight * footing.depth).max(0.0),
                Some(_) => 0.0,
            },
            is_symmetric: true,
        }
    }

    /// The greatest work in `driven`, where the one action `part` is fixed at `held`'s. The value
    /// is the distance of a tangent to the envelope from `held`.
    pub fn tangent(driven: Motion, part: usize, held: Actions) -> Self {
        let free = vec![Motion(std::array::from_fn(|other| f64::from(other == part)))];
        let is_symmetric = driven.0[1..] == [0.0; 2] && held.0[1..] == [0.0; 2];
        Self { driven, free, held, datum: 0.0, is_symmetric }
    }

    /// `held` + m × `live` on a free footing. The value is m.
    pub fn growing(live: Actions, held: Actions, width: f64) -> Self {
        let size = live.size(width);
        let along = [live.0[0] / size, live.0[1] / size, live.0[2] / width / size];
        // Householder's reflection of the largest part gives two directions square to `along`.
        let largest =
            (1..3).fold(0, |best, k| if along[k].abs() > along[best].abs() { k } else { best });
        let mut mirror = along;
        mirror[largest] += along[largest].signum();
        let square = |k: usize| {
            let share = mirror[k] / (1.0 + along[largest].abs());
            std::array::from_fn(|part| f64::from(part == k) - share * mirror[part])
        };
        let motion = |[down, across, turn]: [f64; 3]| Motion([down, across, turn / width]);
        Self {
            driven: motion(along).times(1.0 / size),
            free: (0..3).filter(|&k| k != largest).map(|k| motion(square(k))).collect(),
            held,
            datum: 0.0,
            is_symmetric: [live, held].iter().all(|actions| actions.0[1..] == [0.0; 2]),
        }
    }
}

#[test]
fn a_growing_load_works_in_the_driven_motion_alone() {
    let live = Actions([3.0, -7.0, 4.0]);
    let Loading { driven, free, .. } = Loading::growing(live, Actions::default(), 2.5);
    assert!((live.work(driven) - 1.0).abs() < 1e-14);
    assert!(free.iter().all(|&motion| live.work(motion).abs() < 1e-14));
    assert!((free[0].plus(1.0, free[1]).size(2.5) - 2f64.sqrt()).abs() < 1e-14);
}
