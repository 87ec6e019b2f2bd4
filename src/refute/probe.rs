//! A statement in floats at fixed parameters, for pictures. Nothing here decides anything.

use super::catalogue;
use super::compile::{Compiler, StandIns, whole_domain};
use super::dice::Dice;
use super::layout::{Layout, Placement};
use super::region::{Constraint, Region};
use super::settings::{Setting, is_setting, settings};
use super::tape::{Grid, Meter, Sign};
use crate::certificate::{Assignment, Value, Witness};
use crate::effort::Effort;
use crate::numeric::Rational;
use crate::statement::{Body, Statement};

/// The work that a picture may take, in the units of the search.
const WORK: usize = 150_000_000;
/// How many random points are tried at each size, in the search for an example.
const DRAWS: usize = 600;

pub struct Probe {
    region: Region,
    layout: Layout,
    variables: usize,
    /// The function or the objective; of a relation, the two sides.
    outputs: Vec<Grid>,
    /// The inputs that follow the variables.
    held: Vec<f64>,
    pub parameters: Assignment,
}

impl Probe {
    /// At a witness's sizes, parameters and functions.
    pub fn at_witness(statement: &Statement, witness: &Witness) -> Option<Self> {
        let whole = |name: &str| match witness.parameters.get(name)? {
            Value::Scalar(value) => value.to_i64(),
            _ => None,
        };
        let settled = statement.parameters.iter().filter(|symbol| is_setting(symbol));
        let setting = settled.map(|symbol| Some((symbol.name.clone(), whole(&symbol.name)?)));
        let stand_ins = witness
            .functions
            .iter()
            .map(|(name, text)| Some((name.as_str().into(), catalogue::read(text)?)));
        let mut probe = Self::new(
            statement,
            &setting.collect::<Option<_>>()?,
            &stand_ins.collect::<Option<_>>()?,
        )?;
        probe.held = inputs(&probe.layout.placements[probe.variables..], &witness.parameters)?;
        probe.parameters = witness.parameters.clone();
        Some(probe)
    }

    /// At some simple sizes and parameters that leave a domain, with one or two of its points.
    pub fn at_example(statement: &Statement) -> Option<(Self, Vec<Vec<f64>>)> {
        let mut settings = settings(statement, Effort::Quick);
        // The plane makes the best picture.
        settings.sort_by_key(|setting| setting.values().any(|&size| size != 2));
        settings.iter().take(4).find_map(|setting| {
            let mut probe = Self::new(statement, setting, &StandIns::new())?;
            let points = probe.draw_example();
            let sizes =
                setting.iter().map(|(name, &size)| (name.to_string(), Value::Scalar(size.into())));
            probe.parameters.extend(sizes);
            (!points.is_empty() || probe.held.is_empty()).then_some((probe, points))
        })
    }

    fn new(statement: &Statement, setting: &Setting, stand_ins: &StandIns) -> Option<Self> {
        let shown = match &statement.body {
            Body::Function(value) | Body::Problem { objective: value, .. } => {
                std::slice::from_ref(value)
            }
            Body::Set(_) => &[],
            Body::Relation(relations) if relations.len() == 1 => relations[0].args(),
            Body::Relation(_) => return None,
        };
        let meter = Meter::default();
        meter.allow(WORK);
        let (mut compiler, layout) = Compiler::of_statement(statement, setting, stand_ins, &meter)?;
        let constraints = compiler.all_constraints(&whole_domain(statement))?;
        let outputs = shown.iter().map(|expr| compiler.value(expr)).collect::<Option<_>>()?;
        Some(Self {
            held: vec![0.0; layout.inputs - compiler.builder.tape.variables],
            region: Region::new(compiler.builder.tape, constraints),
            variables: statement.variables.len(),
            parameters: Assignment::new(),
            layout,
            outputs,
        })
    }

    /// Sets the parameters, and gives the points of the domain that were met at them.
    fn draw_example(&mut self) -> Vec<Vec<f64>> {
        let mut dice = Dice::new(1);
        let mut points: Vec<Vec<f64>> = Vec::new();
        let placements = self.layout.placements.clone();
        let (variables, parameters) = placements.split_at(self.variables);
        for _ in 0..DRAWS {
            if points.is_empty() {
                self.parameters = draw(parameters, &[1.0, 2.0, -1.0, 0.5, 3.0, -2.0], &mut dice);
                self.held = inputs(parameters, &self.parameters).unwrap_or_default();
            }
            let values = draw(
                variables,
                &[1.0, 0.5, 0.0, 2.0, 0.25, -1.0, 0.75, 3.0, -0.5, -3.0, 10.0],
                &mut dice,
            );
            points.extend(
                self.point(&values).filter(|point| self.contains(point) && !points.contains(point)),
            );
            if points.len() == 2 {
                break;
            }
        }
        points
    }

    /// The name of each coordinate, such as `y` or `X[2, 1]`.
    pub fn coordinates(&self) -> Vec<String> {
        let mut names = vec![String::new(); self.region.tape.variables];
        for Placement { symbol, grid } in &self.layout.placements[..self.variables] {
            for (position, &input) in grid.slots.iter().enumerate() {
                names[input] = match (grid.rows, grid.cols) {
                    (1, 1) => symbol.name.to_string(),
                    (1, _) | (_, 1) => format!("{}[{}]", symbol.name, position + 1),
                    (_, cols) => {
                        format!("{}[{}, {}]", symbol.name, position / cols + 1, position % cols + 1)
                    }
                };
            }
        }
        names
    }

    /// The coordinates of the variables' values.
    pub fn point(&self, values: &Assignment) -> Option<Vec<f64>> {
        inputs(&self.layout.placements[..self.variables], values)
    }

    /// The rows and columns of each thing that is shown.
    pub fn shapes(&self) -> impl Iterator<Item = (usize, usize)> {
        self.outputs.iter().map(|grid| (grid.rows, grid.cols))
    }

    fn contains(&self, point: &[f64]) -> bool {
        self.values(point).is_some()
    }

    /// The entries, row by row, of each thing that is shown, if the point is in the domain.
    pub fn values(&self, point: &[f64]) -> Option<Vec<Vec<f64>>> {
        let sample =
            (!self.is_spent()).then(|| self.region.sample([point, &self.held].concat()))?;
        let entries =
            |grid: &Grid| grid.slots.iter().map(|&slot| sample.values[slot].value).collect();
        sample.is_inside().then(|| self.outputs.iter().map(entries).collect())
    }

    /// How far off the domain's only equation is, and whether the rest of its conditions hold.
    pub fn equation(&self, point: &[f64]) -> Option<(f64, bool)> {
        let [slot] = self.region.equations[..] else { return None };
        let values =
            (!self.is_spent()).then(|| self.region.tape.run(&[point, &self.held].concat()))?;
        let holds =
            |constraint: &Constraint| constraint.sign == Sign::Zero || constraint.holds(&values);
        Some((values[slot].value, self.region.constraints.iter().all(holds)))
    }

    /// Whether values come from an inner search or a quadrature, and so are dear.
    pub fn is_slow(&self) -> bool {
        self.region.tape.has_binders()
    }

    /// Whether the work ran out, so that later points were taken to be outside.
    pub fn is_spent(&self) -> bool {
        self.region.tape.meter.spent() > WORK
    }
}

/// The inputs that these placements, which are neighbours, hold at these values.
fn inputs(placements: &[Placement], values: &Assignment) -> Option<Vec<f64>> {
    let mut inputs = std::collections::BTreeMap::new();
    for Placement { symbol, grid } in placements {
        let entries = values.get(&*symbol.name)?.entries();
        inputs
            .extend(grid.slots.iter().zip(entries).map(|(&input, entry)| (input, entry.to_f64())));
    }
    Some(inputs.into_values().collect())
}

/// Values from among the choices. Matrices tend to be invertible, and symmetric ones definite.
fn draw(placements: &[Placement], choices: &[f64], dice: &mut Dice) -> Assignment {
    let mut value = |placement: &Placement| {
        let Placement { symbol, grid } = placement;
        let mut point = vec![Rational::ZERO; grid.slots.iter().max().map_or(0, |last| last + 1)];
        for (position, &input) in grid.slots.iter().enumerate() {
            let is_diagonal = grid.cols > 1 && position % (grid.cols + 1) == 0;
            let entry = dice.pick(choices) + if is_diagonal { 2.0 } else { 0.0 };
            point[input] = Rational::from_f64(entry).unwrap_or_default();
        }
        (symbol.name.to_string(), placement.value(&point))
    };
    placements.iter().map(&mut value).collect()
}
