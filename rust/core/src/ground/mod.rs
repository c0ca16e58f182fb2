//! One actual ground: strata with exact trends, times a factor for each cell, open or closed.

mod cells;
mod pieces;
mod reduction;

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

pub use cells::{Cell, Cells, Property};
use ndarray::Array2;
pub use pieces::Piece;
pub use reduction::{Dilation, Reduction};

use crate::{CellGround, Grid, Locus, Point, Profile};

/// In kN/m³.
pub const WATER: f64 = 9.81;

/// Soil from `top` down to the next stratum's. Its trends are in the ground's own depth.
#[derive(Clone, Debug)]
pub struct Stratum {
    pub top: f64,
    pub cohesion: Property,
    pub friction: Property,
    pub unit_weight: f64,
    pub locus: Locus,
    /// A thin stratum's factors are in rows this high from its own top, and not in the grid's rows.
    pub row_height: Option<f64>,
    /// Limit analysis applies it to the cohesion and the friction. See [`Ground::reduced`].
    pub reduction: Reduction,
}

impl Stratum {
    /// Isotropic, and the same at every x.
    pub fn layered(top: f64, cohesion: Profile, friction: Profile, unit_weight: f64) -> Self {
        let [cohesion, friction] =
            [cohesion, friction].map(|trend| Property { trend, factors: None });
        let (locus, reduction) = (Locus::CIRCLE, Reduction::NONE);
        Self { top, cohesion, friction, unit_weight, locus, row_height: None, reduction }
    }

    pub fn property(&self, quantity: Quantity) -> &Property {
        match quantity {
            Quantity::Cohesion => &self.cohesion,
            Quantity::Friction => &self.friction,
        }
    }

    pub fn property_mut(&mut self, quantity: Quantity) -> &mut Property {
        match quantity {
            Quantity::Cohesion => &mut self.cohesion,
            Quantity::Friction => &mut self.friction,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Cohesion,
    Friction,
}

/// The surface falls by `height` between `crest` and `toe`, which are values of x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slope {
    pub crest: f64,
    pub toe: f64,
    pub height: f64,
}

#[derive(Clone, Debug)]
pub struct Ground {
    /// The first starts at 0, and the last has no end.
    pub strata: Vec<Stratum>,
    /// `None` for a half-space that varies with depth alone.
    pub cells: Option<Cells>,
    /// Its depth. It follows a slope's face where it would stand above it.
    pub water_table: Option<f64>,
    /// On the upper level ground.
    pub surcharge: f64,
    pub slope: Option<Slope>,
}

/// The soil at a point.
#[derive(Clone, Copy, Debug)]
pub struct Soil {
    pub cohesion: f64,
    pub friction: f64,
    /// See [`Ground::overburden`].
    pub overburden: f64,
    pub pore_pressure: f64,
}

impl Soil {
    /// The overburden in effective stress.
    pub fn confinement(&self) -> f64 {
        (self.overburden - self.pore_pressure).max(0.0)
    }

    /// About what a footing this wide would carry above the overburden if all soil were like this.
    /// It only sizes and scales things. Prandtl's Nc and Nq, and Nγ ≈ (Nq − 1) tan(1.32 φ).
    pub fn bearing(&self, width: f64, unit_weight: f64) -> f64 {
        let angle = self.friction.clamp(1e-6, 1.0);
        let nq = (PI * angle.tan()).exp() * (FRAC_PI_4 + angle / 2.0).tan().powi(2);
        let of_weight = 0.5 * unit_weight * width * (1.32 * self.friction.min(1.0)).tan();
        let of_depth = if self.friction > 0.0 { self.confinement() } else { 0.0 };
        (nq - 1.0) * (self.cohesion / angle.tan() + of_depth + of_weight)
    }

    /// How far from the footing's edge Prandtl's mechanism ends, in widths.
    pub fn reach(&self) -> f64 {
        let angle = self.friction.min(1.1);
        (FRAC_PI_4 + angle / 2.0).tan() * (FRAC_PI_2 * angle.tan()).exp()
    }
}

impl Ground {
    /// A dry, level half-space.
    pub fn half_space(strata: Vec<Stratum>, surcharge: f64) -> Self {
        Self { strata, cells: None, water_table: None, surcharge, slope: None }
    }

    /// One value in each cell. An open ground goes on outward as its edge cells.
    pub fn of_cells(ground: &CellGround, open: bool) -> Self {
        let property = |values: &Array2<f64>| match values.iter().any(|&value| value != 0.0) {
            true => Property::extending_edges(Profile::uniform(1.0), values.view()),
            false => Property { trend: Profile::uniform(0.0), factors: None },
        };
        let stratum = Stratum {
            top: 0.0,
            cohesion: property(&ground.cohesion),
            friction: property(&ground.friction),
            unit_weight: ground.unit_weight,
            locus: Locus::CIRCLE,
            row_height: None,
            reduction: Reduction::NONE,
        };
        let cells = Some(Cells { grid: ground.grid, open });
        Self { cells, ..Self::half_space(vec![stratum], ground.surcharge) }
    }

    pub fn is_open(&self) -> bool {
        self.cells.is_none_or(|cells| cells.open)
    }

    pub fn properties(&self) -> impl Iterator<Item = &Property> {
        self.strata.iter().flat_map(|stratum| [&stratum.cohesion, &stratum.friction])
    }

    /// Whether any property differs from its trend.
    pub fn has_factors(&self) -> bool {
        self.properties().any(|property| property.factors.is_some())
    }

    pub fn is_symmetric(&self) -> bool {
        self.slope.is_none() && self.properties().all(Property::is_symmetric)
    }

    /// The slope and the water table, if the water follows its face and any soil is drained.
    pub fn wet_face(&self) -> Option<(Slope, f64)> {
        let is_drained =
            |stratum: &Stratum| stratum.friction.trend.greatest(0.0, f64::INFINITY) > 0.0;
        let both = self.slope.zip(self.water_table);
        both.filter(|(slope, table)| *table < slope.height && self.strata.iter().any(is_drained))
    }

    /// The depth of the surface.
    pub fn surface(&self, x: f64) -> f64 {
        match self.slope {
            Some(Slope { crest, toe, height }) if x > crest => {
                if x >= toe {
                    height
                } else {
                    height * (x - crest) / (toe - crest)
                }
            }
            _ => 0.0,
        }
    }

    /// The index of the stratum that holds `depth`; the deeper one on a boundary.
    pub fn stratum_at(&self, depth: f64) -> usize {
        self.strata.partition_point(|stratum| stratum.top <= depth).saturating_sub(1)
    }

    /// p₀ = q + ∫ γ dz from the upper level ground. As a hydrostatic stress it is in equilibrium
    /// with the soil's weight everywhere, beside a slope too, so stresses are measured from it and
    /// neither bound has a body force.
    pub fn overburden(&self, depth: f64) -> f64 {
        let (mut total, mut bottom) = (self.surcharge, depth);
        for stratum in self.strata[..=self.stratum_at(depth)].iter().rev() {
            total += stratum.unit_weight * (bottom - stratum.top);
            bottom = stratum.top;
        }
        total
    }

    /// It jumps under a vertical face, and `inside` then says from which side it is taken.
    fn pore_pressure(&self, inside: Point, point: Point) -> f64 {
        let is_cliff = self.slope.is_some_and(|slope| slope.crest == slope.toe);
        let surface = self.surface(if is_cliff { inside.x } else { point.x });
        let below = |table: f64| (point.z - table.max(surface)).max(0.0);
        self.water_table.map_or(0.0, |table| WATER * below(table))
    }

    pub fn bottom(&self, stratum: usize) -> f64 {
        self.strata.get(stratum + 1).map_or(f64::INFINITY, |next| next.top)
    }

    /// The depths between a stratum's own rows, if it has them.
    pub fn own_row_edges(&self, stratum: usize) -> impl Iterator<Item = f64> {
        let Stratum { top, row_height, .. } = self.strata[stratum];
        let height = row_height.unwrap_or(f64::INFINITY);
        let rows =
            row_height.map_or(0, |_| ((self.bottom(stratum) - top) / height).round() as usize);
        (1..rows).map(move |row| top + row as f64 * height)
    }

    /// The depths that a row of a stratum's factors holds for. The first is the greater if none.
    pub fn row_span(&self, stratum: usize, row: usize, grid: Grid) -> [f64; 2] {
        let Stratum { top, row_height, .. } = self.strata[stratum];
        let (first, height) = row_height.map_or((0.0, grid.cell), |height| (top, height));
        let end = if row < grid.nz { first + (row + 1) as f64 * height } else { f64::INFINITY };
        [top.max(first + row as f64 * height), self.bottom(stratum).min(end)]
    }

    /// The depths at which anything but the grid's cells steps or bends, in order, from 0.
    pub fn breaks(&self) -> Vec<f64> {
        let mut depths: Vec<f64> = self.water_table.into_iter().collect();
        for (index, stratum) in self.strata.iter().enumerate() {
            let bottom = self.bottom(index);
            let layers = [&stratum.cohesion, &stratum.friction].map(|each| each.trend.layers());
            let tops = layers.into_iter().flatten().map(|layer| layer.top);
            depths.extend(tops.filter(|&top| stratum.top < top && top < bottom));
            depths.extend(self.own_row_edges(index));
            depths.push(stratum.top);
        }
        depths.sort_by(f64::total_cmp);
        depths.dedup();
        depths
    }

    pub fn soil_at(&self, point: Point) -> Soil {
        self.soil_like(point, point)
    }

    /// The soil at `point`, by the stratum, trends and cell that hold `inside`.
    pub fn soil_like(&self, inside: Point, point: Point) -> Soil {
        let stratum = &self.strata[self.stratum_at(inside.z)];
        let cell = self.cell_at(inside);
        Soil {
            cohesion: stratum.cohesion.at(inside.z, point.z, cell),
            friction: stratum.friction.at(inside.z, point.z, cell),
            overburden: self.overburden(point.z),
            pore_pressure: self.pore_pressure(inside, point),
        }
    }

    pub fn cell_at(&self, point: Point) -> Cell {
        let Some(cells) = self.cells else { return (0, 0) };
        let (row, column) = cells.locate(point);
        let Stratum { top, row_height, .. } = self.strata[self.stratum_at(point.z)];
        // The nudge keeps a point on an edge in the row below it, as on a stratum's top.
        let own = |height: f64| (((point.z - top) / height + 1e-9) as usize).min(cells.grid.nz - 1);
        (row_height.map_or(row, own), column)
    }

    /// [`Soil::bearing`] of the soil at a point.
    pub fn bearing(&self, point: Point, width: f64) -> f64 {
        self.bearing_of(self.soil_at(point), point, width)
    }

    /// The same for the mean of the row of cells at a depth.
    pub fn row_bearing(&self, depth: f64, width: f64) -> f64 {
        let point = Point::new(0.0, depth);
        let (stratum, (row, _)) = (&self.strata[self.stratum_at(depth)], self.cell_at(point));
        let [cohesion, friction] = [&stratum.cohesion, &stratum.friction].map(|property| {
            let factor = property.factors.as_ref().and_then(|factors| factors.row(row).mean());
            property.trend.at(depth).max(0.0) * factor.unwrap_or(1.0)
        });
        self.bearing_of(Soil { cohesion, friction, ..self.soil_at(point) }, point, width)
    }

    fn bearing_of(&self, soil: Soil, point: Point, width: f64) -> f64 {
        let buoyancy = if soil.pore_pressure > 0.0 { WATER } else { 0.0 };
        let unit_weight = self.strata[self.stratum_at(point.z)].unit_weight - buoyancy;
        soil.bearing(width, unit_weight.max(0.0))
    }
}
