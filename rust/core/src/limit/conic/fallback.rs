//! Clarabel, for programmes that defeat the specialised solver. It is slower, and asks less.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, SecondOrderConeT, ZeroConeT,
};

use super::{Programme, Solution};
use crate::{Error, Interrupt, Result};

/// The last iterate, whatever its status, and the number of iterations.
pub fn solve(
    programme: &Programme,
    tolerance: f64,
    interrupt: &Interrupt,
) -> Result<(Solution, usize)> {
    let equations = programme.right.len();
    let (mut starts, mut entries) = (vec![0], Vec::new());
    programme.each_block(|block| {
        for variable in 0..block.size {
            let of_cones = block.each_cone().flat_map(|(cone, slope)| {
                (equations + 3 * cone..).zip(programme.slopes[slope + variable].map(|at| -at))
            });
            let of_rows =
                block.equations().iter().copied().zip(block.coefficients(variable).iter().copied());
            entries.extend(of_rows.chain(of_cones).filter(|entry| entry.1 != 0.0));
            starts.push(entries.len());
        }
    });
    let cost: Vec<f64> = programme.loads.iter().map(|load| -load).collect();
    let offsets = [&programme.right, programme.offsets.as_flattened()].concat();
    let (rows, values) = entries.into_iter().unzip();
    let matrix = CscMatrix::new(offsets.len(), cost.len(), starts, rows, values);
    let mut cones = vec![ZeroConeT(equations)];
    cones.extend(programme.offsets.iter().map(|_| SecondOrderConeT(3)));

    let settings = DefaultSettings {
        verbose: false,
        max_iter: 60,
        tol_feas: 1e-12,
        tol_gap_rel: tolerance,
        ..DefaultSettings::default()
    };
    let quadratic = CscMatrix::zeros((cost.len(), cost.len()));
    let mut solver = DefaultSolver::new(&quadratic, &cost, &matrix, &offsets, &cones, settings)
        .map_err(|error| Error::Solver(format!("the cone programme is malformed: {error}")))?;
    let flag = interrupt.clone();
    solver.set_termination_callback(move |_: &DefaultInfo<f64>| flag.check().is_err());
    solver.solve();
    interrupt.check()?;
    let (multipliers, flows) = solver.solution.z.split_at(equations);
    let solution = Solution {
        multipliers: multipliers.to_vec(),
        flows: flows.as_chunks().0.to_vec(),
        slacks: solver.solution.s[equations..].as_chunks().0.to_vec(),
        variables: solver.solution.x,
    };
    Ok((solution, solver.info.iterations as usize))
}
