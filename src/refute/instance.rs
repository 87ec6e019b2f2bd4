//! A statement and a claim, compiled at concrete sizes and with concrete functions.

use std::cell::Cell;
use std::rc::Rc;

use super::compile::{Compiler, StandIns, whole_domain};
use super::goal::{Goal, Side, Test};
use super::landmark::Landmark;
use super::layout::{Layout, Placement};
use super::region::{Constraint, Region, Sample};
use super::sampler::Sampler;
use super::settings::Setting;
use super::tape::{Approx, Dependence, Meter, Restriction, Sign, Slot};
use crate::certificate::{Assignment, Evidence, Value, Witness};
use crate::claim::Claim;
use crate::effort::Effort;
use crate::expr::{Expr, Func};
use crate::numeric::Rational;
use crate::statement::{Body, Statement};

/// What is the same at every size.
pub struct Question<'a> {
    pub statement: &'a Statement,
    pub claim: Claim,
    pub goal: Goal,
    pub effort: Effort,
    /// How many candidates the checker has turned down.
    pub failures: Cell<usize>,
    /// The whole domain, each condition defined where the earlier ones hold.
    conditions: Vec<Expr>,
}

impl<'a> Question<'a> {
    pub fn new(statement: &'a Statement, claim: Claim, effort: Effort) -> Option<Self> {
        let goal = Goal::new(&statement.body, claim)?;
        let conditions = whole_domain(statement);
        Some(Self { statement, claim, goal, effort, failures: Cell::new(0), conditions })
    }

    /// How many failures end the search: a check that fails has tried high precisions, and is slow.
    pub fn patience(&self) -> usize {
        if self.effort >= Effort::Deep { 72 } else { 6 }
    }

    /// Whether there is patience to spare for candidates that floats cannot vouch for.
    pub fn may_speculate(&self) -> bool {
        2 * self.failures.get() < self.patience()
    }
}

pub struct Instance<'a> {
    pub question: &'a Question<'a>,
    pub test: Test,
    pub region: Region,
    pub sampler: Sampler,
    /// The slots that must pass the test: the entries of the value, with signs and logarithms applied.
    pub outputs: Vec<Slot>,
    /// What must hold at each single point of the domain.
    pub demands: Vec<Constraint>,
    pub landmarks: Vec<Landmark>,
    /// The length of the tape of the whole statement, even if this is a part of it.
    pub whole_length: usize,
    /// For a part: the inputs of the whole, and which of them are the part's own.
    frame: Option<(&'a [Rational], &'a [usize])>,
    layout: Rc<Layout>,
    setting: &'a Setting,
    stand_ins: &'a StandIns,
}

/// A point at which the rest of an instance is held while a part is searched.
pub struct Anchor {
    point: Vec<Rational>,
    values: Vec<(Approx, Option<Rational>)>,
}

impl Anchor {
    pub fn new(instance: &Instance, at: &Sample) -> Option<Self> {
        let point = instance.exact_point(at, None)?;
        let exact =
            instance.region.tape.run_exactly(&point, &(0..at.values.len()).collect::<Vec<_>>());
        Some(Self { point, values: at.values.iter().copied().zip(exact).collect() })
    }
}

impl<'a> Instance<'a> {
    /// `None` if the setting is not allowed, or too large.
    pub fn new(
        question: &'a Question,
        setting: &'a Setting,
        stand_ins: &'a StandIns,
        meter: &Meter,
    ) -> Option<Self> {
        let statement = question.statement;
        let (mut compiler, layout) = Compiler::of_statement(statement, setting, stand_ins, meter)?;
        let constraints = compiler.all_constraints(&question.conditions)?;
        let (outputs, demands) = match &statement.body {
            Body::Function(value) | Body::Problem { objective: value, .. } => {
                tested(&mut compiler, value, question.goal)?
            }
            Body::Set(_) => (Vec::new(), Vec::new()),
            Body::Relation(relations) => {
                let demands: Option<Vec<_>> =
                    relations.iter().map(|relation| compiler.constraints(relation)).collect();
                (Vec::new(), demands?.concat())
            }
        };

        let margins = constraints.iter().chain(&demands).map(|constraint| constraint.slot);
        let landmarks = Landmark::all(&mut compiler.builder, margins, &outputs);
        let region = Region::new(compiler.builder.tape, constraints);
        let sampler = Sampler::new(&layout, &region, &question.conditions);
        let test = question.goal.test;
        Some(Self {
            question,
            test,
            whole_length: region.tape.instructions().len(),
            frame: None,
            region,
            sampler,
            outputs,
            demands,
            landmarks,
            layout: Rc::new(layout),
            setting,
            stand_ins,
        })
    }

    /// The instance in a few free variables, given the terms of each output.
    pub fn part(
        &self,
        anchor: &'a Anchor,
        free: &'a [usize],
        terms: &[Vec<(Rational, Slot)>],
    ) -> Self {
        let mut restriction = Restriction::new(&self.region.tape, &anchor.values, free);
        let mut copy_moving = |constraints: &[Constraint]| -> Vec<Constraint> {
            let copy = |old: &Constraint| {
                restriction
                    .moves(old.slot)
                    .then(|| Constraint { slot: restriction.copy(old.slot), ..*old })
            };
            constraints.iter().filter_map(copy).collect()
        };
        let (constraints, demands) =
            (copy_moving(&self.region.constraints), copy_moving(&self.demands));
        let outputs: Vec<Slot> = terms.iter().map(|terms| restriction.copy_terms(terms)).collect();

        let margins = constraints.iter().map(|constraint| constraint.slot);
        let landmarks = Landmark::all(&mut restriction.builder, margins, &outputs);
        let region = Region::new(restriction.builder.tape, constraints);
        let sampler = Sampler::new(&Layout::of_scalars(free.len()), &region, &[]);
        let (frame, layout) = (Some((&anchor.point[..], free)), self.layout.clone());
        Self { region, sampler, outputs, demands, landmarks, frame, layout, ..*self }
    }

    /// The inputs of the whole statement at a point of this instance.
    fn in_whole(&self, point: &[Rational]) -> Vec<Rational> {
        let Some((held, free)) = self.frame else { return point.to_vec() };
        let mut whole = held.to_vec();
        free.iter().zip(point).for_each(|(&input, value)| whole[input] = value.clone());
        whole
    }

    pub fn variables(&self) -> usize {
        self.region.tape.variables
    }

    pub fn is_geometric(&self) -> bool {
        self.question.goal.is_geometric
    }

    pub fn meter(&self) -> &Meter {
        &self.region.tape.meter
    }

    /// The witness at one point or two, which agree on the parameters.
    pub fn witness(
        &self,
        ends: &[Vec<Rational>],
        theta: Rational,
        direction: Option<Vec<Rational>>,
    ) -> Witness {
        let ends: Vec<Vec<Rational>> = ends.iter().map(|end| self.in_whole(end)).collect();
        let (variables, parameters) =
            self.layout.placements.split_at(self.question.statement.variables.len());
        let assign = |placements: &[Placement], point: &[Rational]| -> Assignment {
            placements
                .iter()
                .map(|placement| (placement.symbol.name.to_string(), placement.value(point)))
                .collect()
        };
        let a = assign(variables, &ends[0]);
        let evidence = match (ends.get(1).map(|b| assign(variables, b)), self.test) {
            (None, _) => Evidence::Point { at: a },
            (Some(b), Test::Monotone) => Evidence::Pair { a, b },
            (Some(b), _) if self.is_geometric() => Evidence::GeometricChord { a, b },
            (Some(b), _) => Evidence::Chord { a, b, theta, direction },
        };
        let mut parameters = assign(parameters, &ends[0]);
        parameters.extend(
            self.setting
                .iter()
                .map(|(name, &value)| (name.to_string(), Value::Scalar(value.into()))),
        );
        let functions =
            self.stand_ins.iter().map(|(name, stand_in)| (name.to_string(), stand_in.text.clone()));
        Witness { evidence, parameters, functions: functions.collect(), hypotheses: vec![] }
    }
}

/// The outputs and the demands for a function.
fn tested(
    compiler: &mut Compiler,
    value: &Expr,
    goal: Goal,
) -> Option<(Vec<Slot>, Vec<Constraint>)> {
    let value = compiler.value(value)?;
    let mut demands = match goal.test {
        Test::Semidefinite if value.rows != value.cols => return None,
        Test::Semidefinite => compiler.symmetry(&value),
        _ => Vec::new(),
    };
    let builder = &mut compiler.builder;
    let positive = |slot| Constraint { slot, sign: Sign::Positive };
    if goal.is_geometric && goal.is_logarithmic {
        demands.extend((0..builder.tape.variables).map(positive));
    }
    let irrelevant = match goal.test {
        Test::Jensen | Test::StrictJensen | Test::Semidefinite if !goal.is_geometric => {
            Dependence::Affine
        }
        _ => Dependence::Constant,
    };

    let mut outputs = Vec::new();
    for mut entry in value.slots {
        if goal.is_logarithmic {
            demands.push(positive(entry));
            entry = builder.call(Func::Log, entry);
        }
        let entry = builder.without_terms(entry, irrelevant);
        if goal.side != Side::Negative {
            outputs.push(entry);
        }
        if goal.side != Side::Itself {
            outputs.push(builder.neg(entry));
        }
    }
    Some((outputs, demands))
}
