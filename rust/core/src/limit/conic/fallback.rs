//! Clarabel, for programmes that defeat the specialised solver. It is slower, and asks less.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, SecondOrderConeT, ZeroConeT,
};

use super::{Programme, Solution};
use crate::{Error, Interrupt, Result};

/// The last iterate, whatever its status.
pub fn solve(programme: &Programme, interrupt: &Interrupt) -> Result<Solution> {
    let (mut starts, mut entries, mut cost) = (vec![0], Vec::new(), Vec::new());
    let mut offsets = vec![0.0; programme.equations];
    for block in &programme.blocks {
        for (variable, load) in block.loads.iter().enumerate() {
            let slopes = block.yields.iter().flat_map(|at| at.slopes[variable].map(|slope| -slope));
            let column = block.column(variable).chain((offsets.len()..).zip(slopes));
            entries.extend(column.filter(|entry| entry.1 != 0.0));
            starts.push(entries.len());
            cost.push(-load);
        }
        offsets.extend(block.yields.iter().flat_map(|at| [at.offset, 0.0, 0.0]));
    }
    let (rows, values) = entries.into_iter().unzip();
    let matrix = CscMatrix::new(offsets.len(), cost.len(), starts, rows, values);
    let mut cones = vec![ZeroConeT(programme.equations)];
    cones.extend(programme.yields().map(|_| SecondOrderConeT(3)));

    let settings = DefaultSettings {
        verbose: false,
        max_iter: 60,
        tol_feas: 1e-12,
        tol_gap_rel: 1e-7,
        ..DefaultSettings::default()
    };
    let quadratic = CscMatrix::zeros((cost.len(), cost.len()));
    let mut solver = DefaultSolver::new(&quadratic, &cost, &matrix, &offsets, &cones, settings)
        .map_err(|error| Error::Solver(format!("the cone programme is malformed: {error}")))?;
    let flag = interrupt.clone();
    solver.set_termination_callback(move |_: &DefaultInfo<f64>| flag.check().is_err());
    solver.solve();
    interrupt.check()?;
    let (multipliers, flows) = solver.solution.z.split_at(programme.equations);
    Ok(Solution {
        multipliers: multipliers.to_vec(),
        flows: flows.as_chunks().0.to_vec(),
        slacks: solver.solution.s[programme.equations..].as_chunks().0.to_vec(),
        variables: solver.solution.x,
    })
}
