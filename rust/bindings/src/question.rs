//! What is asked of limit analysis, from `bearcap.methods.questions` to the core's terms.

use bearcap_core::limit::Settings;
use bearcap_core::problem::{Actions, Loading, Motion};
use bearcap_core::{Footing, Ground};
use pyo3::prelude::*;

/// V, H and M.
type Triple = [f64; 3];

#[derive(Clone, FromPyObject)]
pub enum Loads {
    Growing { live: Triple, held: Triple, is_free: bool },
    Tangent { driven: Triple, fixed: usize, centre: Triple },
}

#[derive(Clone, FromPyObject)]
pub struct Question {
    /// `None` for a central vertical load, with the footing's own restraints.
    loads: Option<Loads>,
    gap: f64,
    max_elements: usize,
    decide: Option<f64>,
    expects_more: bool,
    degree: Option<usize>,
}

impl Question {
    pub fn settings(&self) -> Settings {
        let Self { gap, max_elements, decide, expects_more, degree, .. } = *self;
        Settings { decide, expects_more, degree, ..Settings::new(gap, max_elements) }
    }

    pub fn loading(&self, footing: &Footing, ground: &Ground) -> Loading {
        match self.loads {
            None => Loading::vertical(footing, ground),
            Some(Loads::Growing { live, held, is_free }) => {
                let growing = Loading::growing(Actions(live), Actions(held), footing.width);
                let restrained =
                    || Loading { free: Loading::vertical(footing, ground).free, ..growing.clone() };
                if is_free { growing } else { restrained() }
            }
            Some(Loads::Tangent { driven, fixed, centre }) => {
                Loading::tangent(Motion(driven), fixed, Actions(centre))
            }
        }
    }
}
