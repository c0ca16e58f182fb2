//! Quadrature for the covariance of cell averages (Vanmarcke 1983). Lengths are in cells.

/// How the distance between two supports is spread about the distance between their centres.
#[derive(Clone, Copy, PartialEq)]
pub enum Window {
    /// A point and a cell.
    Box,
    /// Two cells.
    Tent,
}

/// Four or eight Gauss-Legendre points to a panel.
#[derive(Clone, Copy)]
pub enum Order {
    Low,
    High,
}

impl Order {
    /// The positive nodes on −1..1 and their weights.
    pub fn half_rule(self) -> &'static [(f64, f64)] {
        match self {
            Self::Low => &[
                (0.339_981_043_584_856_3, 0.652_145_154_862_546_1),
                (0.861_136_311_594_052_6, 0.347_854_845_137_453_85),
            ],
            Self::High => &[
                (0.183_434_642_495_649_8, 0.362_683_783_378_362),
                (0.525_532_409_916_329, 0.313_706_645_877_887_27),
                (0.796_666_477_413_626_7, 0.222_381_034_453_374_48),
                (0.960_289_856_497_536_3, 0.101_228_536_290_376_26),
            ],
        }
    }
}

/// (distance, weight) pairs that average a correlation over the window about `lag`.
///
/// Correlations have a cusp at zero, so the panels halve towards it, down to `finest`.
pub fn rule(lag: f64, window: Window, finest: f64, order: Order) -> Vec<(f64, f64)> {
    let half_width = if window == Window::Box { 0.5 } else { 1.0 };
    let (low, high) = (lag - half_width, lag + half_width);
    let sizes = std::iter::successors(Some(1.0), |size| Some(0.5 * size));
    let graded = sizes.take_while(|&size| size > finest).flat_map(|size| [-size, size]);
    let kink = (window == Window::Tent).then_some(lag);
    let mut cuts: Vec<f64> =
        graded.chain([0.0]).chain(kink).filter(|&cut| low < cut && cut < high).collect();
    cuts.extend([low, high]);
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    let mut points = Vec::new();
    for panel in cuts.windows(2) {
        let (middle, half) = (0.5 * (panel[0] + panel[1]), 0.5 * (panel[1] - panel[0]));
        for &(node, weight) in order.half_rule() {
            for at in [middle - half * node, middle + half * node] {
                let height = if window == Window::Box { 1.0 } else { 1.0 - (at - lag).abs() };
                points.push((at, half * weight * height));
            }
        }
    }
    points
}
