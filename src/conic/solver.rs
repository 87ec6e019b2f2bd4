//! A cone program in Clarabel's hands.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

use super::numbers::{Row, Set};
use super::program::Program;

/// The solver takes a constant from here up for infinite.
const INFINITE: f64 = 1e20;

/// What the solver found: the columns, and the dual variables of each block.
pub struct Answer {
    pub status: SolverStatus,
    pub point: Vec<f64>,
    pub duals: Vec<Vec<f64>>,
}

fn cone_of(set: &Set, rows: usize) -> Option<SupportedConeT<f64>> {
    use SupportedConeT::*;
    Some(match set {
        Set::Zero => ZeroConeT(rows),
        Set::Nonnegative => NonnegativeConeT(rows),
        Set::SecondOrder => SecondOrderConeT(rows),
        Set::Exponential => ExponentialConeT(),
        Set::Power(weights) => match weights.as_slice() {
            [_] => SecondOrderConeT(rows),
            [first, _] => PowerConeT(*first),
            // The solver checks that they add up to 1 more closely than rounding allows.
            [others @ .., _] => {
                GenPowerConeT([others, &[1.0 - others.iter().sum::<f64>()]].concat(), 1)
            }
            [] => return None,
        },
        Set::Semidefinite(_) => return None,
    })
}

pub fn run(program: &Program) -> Result<Answer, String> {
    use SolverStatus::*;

    let mut answer = optimise(program, &program.objective)?;
    let is_unbounded = matches!(answer.status, DualInfeasible | AlmostDualInfeasible);
    let is_solved = matches!(answer.status, Solved | AlmostSolved);
    for block in &program.blocks {
        let is_idle = |row: &Row| {
            block.set == Set::Nonnegative
                && !is_unbounded
                && (!is_solved || row.at(&answer.point) >= 0.0)
        };
        if block.rows.iter().any(|row| row.constant >= INFINITE && !is_idle(row)) {
            return Err(format!(
                "The solver takes a constant of {INFINITE:e} or more for infinite."
            ));
        }
    }
    // A direction of descent says nothing unless there is a point to start from.
    if is_unbounded {
        let feasibility = optimise(program, &Row::default())?;
        if !matches!(feasibility.status, Solved | AlmostSolved) {
            answer = feasibility;
        }
    }
    Ok(answer)
}

fn optimise(program: &Program, objective: &Row) -> Result<Answer, String> {
    // The solver needs a column even if the problem has no variable.
    let count = program.columns.entries.len().max(1);
    let cones: Option<Vec<_>> =
        program.blocks.iter().map(|block| cone_of(&block.set, block.rows.len())).collect();
    let cones = cones.ok_or("a cone is not supported")?;

    // The solver's form is `b - A*x` in the cones.
    let rows: Vec<_> = program.blocks.iter().flat_map(|block| &block.rows).collect();
    let (mut places, mut columns, mut values) = (Vec::new(), Vec::new(), Vec::new());
    for (place, row) in rows.iter().enumerate() {
        places.extend(row.coefficients.iter().map(|_| place));
        columns.extend(row.coefficients.keys());
        values.extend(row.coefficients.values().map(|value| -value));
    }
    let matrix = CscMatrix::new_from_triplets(rows.len(), count, places, columns, values);
    let constants: Vec<f64> = rows.iter().map(|row| row.constant).collect();
    let mut costs = vec![0.0; count];
    for (&column, &value) in &objective.coefficients {
        costs[column] = program.side.pick(value, -value);
    }

    let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
    let solver = DefaultSolver::new(
        &CscMatrix::zeros((count, count)),
        &costs,
        &matrix,
        &constants,
        &cones,
        settings,
    );
    let mut solver = solver.map_err(|error| error.to_string())?;
    solver.solve();
    let mut duals = solver.solution.z.iter().copied();
    let duals = program
        .blocks
        .iter()
        .map(|block| duals.by_ref().take(block.rows.len()).collect())
        .collect();
    Ok(Answer { status: solver.solution.status, point: solver.solution.x, duals })
}
