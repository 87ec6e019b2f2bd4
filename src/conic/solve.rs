//! Numerical answers, by Clarabel. Nothing here is a proof.

use clarabel::solver::SolverStatus;

use super::program::{Change, Program, check_is_numeric, convex_model};
use super::solver::{Answer, run};
use crate::algebra::{integer, sides};
use crate::error::Result;
use crate::eval::Matrix;
use crate::expr::{Expr, Rel};
use crate::numeric::Rational;
use crate::statement::{Body, Sense, Statement};
use crate::theorems::claims::feasible_set;
use crate::theorems::cones::Assignment;
use crate::theorems::{Side, readable};

/// Bisection stops at this width, relative to the value where that exceeds 1.
const LEVEL_TOLERANCE: f64 = 1e-7;

/// Bisection takes a problem with a level beyond this to be unbounded.
const FARTHEST_LEVEL: f64 = 1e9;

/// A point that is this many times the largest constant may be on its way to infinity.
const FAR: f64 = 1e9;

pub enum Outcome {
    Optimal(Solution),
    Infeasible,
    Unbounded,
    /// The logarithm of a posynomial is unbounded below, which the posynomial is not.
    Unattained,
    /// The solver gave up, for this reason.
    Failed(String),
    /// It takes the semidefinite cone, which this build of the solver lacks.
    Semidefinite,
    NoForm,
}

pub struct Solution {
    pub method: &'static str,
    /// Whether the solver met its full tolerances.
    pub is_accurate: bool,
    /// Whether the point is clear of the limit points that closing the strict inequalities added.
    pub has_room: bool,
    /// Whether the point is out of all proportion to the data.
    pub is_far: bool,
    pub value: f64,
    /// A value for each of the statement's variables.
    pub point: Vec<Matrix<f64>>,
    /// Each constraint as it went to the solver, with its multipliers.
    pub multipliers: Vec<(String, Matrix<f64>)>,
}

pub fn solve(statement: &Statement) -> Result<Outcome> {
    check_is_numeric(statement)?;
    Ok(match Program::of(statement) {
        // The scaled program has points with scale zero even if the problem has none.
        Some(Program { change: Change::Projective { .. }, .. })
            if matches!(at_level(statement, None), Some(Outcome::Infeasible)) =>
        {
            Outcome::Infeasible
        }
        Some(program) => outcome(statement, &program),
        None => by_bisection(statement).unwrap_or(Outcome::NoForm),
    })
}

fn outcome(statement: &Statement, program: &Program) -> Outcome {
    use SolverStatus::*;
    if program.is_semidefinite() {
        return Outcome::Semidefinite;
    }
    match run(program) {
        Ok(answer @ Answer { status: Solved | AlmostSolved, .. }) => {
            solution(statement, program, &answer).map_or(Outcome::NoForm, Outcome::Optimal)
        }
        Ok(Answer { status: PrimalInfeasible | AlmostPrimalInfeasible, .. }) => Outcome::Infeasible,
        Ok(Answer { status: DualInfeasible | AlmostDualInfeasible, .. }) => {
            match (&program.change, program.side) {
                (Change::Logarithms(_), Side::Up) => Outcome::Unattained,
                _ => Outcome::Unbounded,
            }
        }
        Ok(Answer { status, .. }) => Outcome::Failed(format!("the solver stopped with {status}")),
        Err(reason) => Outcome::Failed(reason),
    }
}

fn assignment(statement: &Statement, point: &[Matrix<f64>]) -> Assignment {
    let exact =
        |value: &Matrix<f64>| value.map(|&entry| Rational::from_f64(entry).unwrap_or_default());
    let values = statement.variables.iter().cloned().zip(point.iter().map(exact)).collect();
    Assignment { values, ..Assignment::default() }
}

fn objective_at(statement: &Statement, point: &[Matrix<f64>]) -> Option<f64> {
    let Body::Problem { objective, .. } = &statement.body else { return None };
    Some(*assignment(statement, point).floats(objective)?.first())
}

fn has_room(statement: &Statement, point: &[Matrix<f64>]) -> bool {
    let (at, conditions) = (assignment(statement, point), feasible_set(statement));
    let mut strict = conditions
        .iter()
        .filter_map(sides)
        .filter(|(_, rel)| matches!(rel, Rel::Greater | Rel::Unequal));
    strict.all(|(slack, _)| {
        at.floats(slack)
            .is_some_and(|slack| slack.entries.iter().all(|entry| entry.abs() > LEVEL_TOLERANCE))
    })
}

fn solution(statement: &Statement, program: &Program, answer: &Answer) -> Option<Solution> {
    let point = program.original(statement, &answer.point)?;
    let (own_value, scale) = (program.objective.at(&answer.point), program.scale(&answer.point)?);
    let (method, value) = match program.change {
        Change::None => ("a cone program", own_value),
        Change::Projective { .. } => {
            ("a linear program, after the change of variables of Charnes and Cooper", own_value)
        }
        Change::Logarithms(_) => {
            ("a cone program in the logarithms of the variables", objective_at(statement, &point)?)
        }
    };
    let multipliers = program.conditions.iter().filter_map(|(condition, block)| {
        let (difference, rel) = sides(condition)?;
        let (rows, cols) = difference.shape().fixed()?;
        let factor = if rel == Rel::Equal { -scale } else { scale };
        let entries = answer.duals[*block].iter().map(|dual| dual * factor).collect();
        Some((readable(condition), Matrix { rows, cols, entries }))
    });
    let is_accurate = answer.status == SolverStatus::Solved;
    let has_room = has_room(statement, &point);
    let rows = program.blocks.iter().flat_map(|block| &block.rows);
    let largest = rows.map(|row| row.constant.abs()).fold(1.0, f64::max);
    Some(Solution {
        method,
        is_far: answer.point.iter().any(|entry| entry.abs() > FAR * largest),
        is_accurate,
        has_room,
        value,
        point,
        multipliers: multipliers.collect(),
    })
}

/// A feasible point at which the objective is defined, and no worse than the level if there is one.
fn at_level(statement: &Statement, level: Option<f64>) -> Option<Outcome> {
    let Body::Problem { sense, objective, constraints } = &statement.body else { return None };
    let rel = if *sense == Sense::Minimize { Rel::AtMost } else { Rel::AtLeast };
    let bound = match level {
        Some(level) => objective.compare(
            rel,
            &Expr::number(
                format!("{level:.12e}")
                    .parse::<Rational>()
                    .ok()
                    .or_else(|| Rational::from_f64(level))?,
            ),
        ),
        None => objective.compare(rel, objective),
    };
    let body = Body::Problem {
        sense: *sense,
        objective: integer(0),
        constraints: [constraints.clone(), vec![bound]].concat(),
    };
    let feasibility = Statement { body, ..statement.clone() };
    let model = convex_model(&feasibility)?;
    Some(outcome(&feasibility, &Program::of_model(&model, &statement.variables, Side::Up)?))
}

/// A quasiconvex problem, by asking of ever closer levels whether a feasible point reaches them.
fn by_bisection(statement: &Statement) -> Option<Outcome> {
    let Body::Problem { sense, .. } = &statement.body else { return None };
    let sign = if *sense == Sense::Minimize { 1.0 } else { -1.0 };
    let mut best = match at_level(statement, None)? {
        Outcome::Optimal(solution) => solution,
        other => return Some(other),
    };
    // In terms of `sign*objective`, which is minimised.
    let mut reached = sign * objective_at(statement, &best.point)?;
    let (mut missed, mut step) = (None, reached.abs().max(1.0));
    while missed.is_none_or(|missed| reached - missed > LEVEL_TOLERANCE * reached.abs().max(1.0)) {
        if reached < -FARTHEST_LEVEL {
            return Some(Outcome::Unbounded);
        }
        let level = missed.map_or(reached - step, |missed: f64| missed.midpoint(reached));
        step *= 4.0;
        match at_level(statement, Some(sign * level))? {
            Outcome::Optimal(found) if found.has_room => (reached, best) = (level, found),
            Outcome::Semidefinite => return Some(Outcome::Semidefinite),
            _ => missed = Some(level),
        }
    }
    let value = objective_at(statement, &best.point).unwrap_or(sign * reached);
    let method = "bisection on the objective's level, with a cone program for each";
    let is_accurate =
        (sign * value - reached).abs() <= 1e3 * LEVEL_TOLERANCE * reached.abs().max(1.0);
    Some(Outcome::Optimal(Solution { method, is_accurate, value, multipliers: vec![], ..best }))
}
