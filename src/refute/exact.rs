//! From float candidates to witnesses in rationals, which meet equations exactly.

use super::goal::Test;
use super::instance::Instance;
use super::judge::Candidate;
use super::region::{Place, Sample};
use super::round::{to_places, to_rational};
use super::tape::Slot;
use crate::certificate::{Evidence, Witness, confirm};
use crate::numeric::{Rational, solve};

/// How many choices of unknowns are tried for one system of equations.
const SOLVE_ATTEMPTS: usize = 3;
/// The work charged for a check, and in runs of the tape: one that fails has tried high precisions.
const CHECK_WORK: usize = 8000;
const CHECK_RUNS: usize = 800;

impl Instance<'_> {
    /// The candidate as a confirmed witness, if it is one.
    pub fn realise(&self, candidate: &Candidate) -> Option<Witness> {
        let samples: Vec<Sample> =
            candidate.ends.iter().map(|end| self.region.sample(end.clone())).collect();
        let exact_a = self.exact_point(&samples[0], None)?;
        let theta = to_rational(candidate.theta, false)?;
        let [a, b] = &samples[..] else { return self.confirmed(&[exact_a], theta, None) };
        let mut exact_b = self.exact_point(b, Some(&exact_a))?;

        let middle = self.mixture(a, b, candidate.theta);
        if middle.place == Place::Hole && !self.is_geometric() {
            let rest = &Rational::ONE - &theta;
            let mixed = exact_a.iter().zip(&exact_b).map(|(x, y)| &theta * x + &rest * y).collect();
            if let Some(hole) = self.onto_zeros(mixed, &middle, self.variables()) {
                exact_b =
                    hole.iter().zip(&exact_a).map(|(m, x)| (m - &(&theta * x)) / &rest).collect();
            }
        }
        let is_directed = self.test == Test::Semidefinite && middle.is_inside();
        let direction =
            if is_directed { self.exact_direction([a, &middle, b], candidate.theta) } else { None };
        self.confirmed(&[exact_a, exact_b], theta, direction)
    }

    pub fn confirmed(
        &self,
        ends: &[Vec<Rational>],
        theta: Rational,
        direction: Option<Vec<Rational>>,
    ) -> Option<Witness> {
        self.checked(self.witness(ends, theta, direction))
    }

    /// Two points on either side of a hole as a confirmed witness, if they are one.
    pub fn realise_hole(&self, a: &Sample, b: &Sample) -> Option<Witness> {
        let exact_a = self.exact_point(a, None)?;
        let exact_b = self.exact_point(b, Some(&exact_a))?;
        let mut witness = self.witness(&[exact_a, exact_b], Rational::ZERO, None);
        if let Evidence::Chord { a, b, .. } | Evidence::GeometricChord { a, b } = witness.evidence {
            witness.evidence = Evidence::Hole { a, b };
        }
        self.checked(witness)
    }

    fn checked(&self, witness: Witness) -> Option<Witness> {
        self.meter().charge(CHECK_WORK + CHECK_RUNS * self.region.tape.instructions().len());
        confirm(self.question.statement, self.question.claim, &witness).is_ok().then_some(witness)
    }

    /// The sample in rationals, on every boundary that it is on. It takes its parameters from
    /// `partner`, if there is one.
    pub fn exact_point(
        &self,
        sample: &Sample,
        partner: Option<&[Rational]>,
    ) -> Option<Vec<Rational>> {
        let convert = |(input, &x): (usize, &f64)| match (partner, self.region.ranges[input]) {
            (Some(partner), _) if input >= self.variables() => Some(partner[input].clone()),
            (_, range) => to_rational(x, x == range.low || x == range.high),
        };
        let point = sample.point.iter().enumerate().map(convert).collect::<Option<Vec<_>>>()?;
        let movable = if partner.is_some() { self.variables() } else { point.len() };
        let solved = self.onto_zeros(point.clone(), sample, movable);
        solved.or(self.region.equations.is_empty().then_some(point))
    }

    /// Moves a few of the first inputs so that the margins that vanish at the sample vanish exactly.
    fn onto_zeros(
        &self,
        point: Vec<Rational>,
        sample: &Sample,
        movable: usize,
    ) -> Option<Vec<Rational>> {
        let tape = &self.region.tape;
        let mut zeros: Vec<Slot> =
            self.region.constraints.iter().map(|constraint| constraint.slot).collect();
        zeros.retain(|&slot| sample.values[slot].settled() == 0.0);
        // An irrational margin is left for the confirmation to decide.
        let known = zeros.iter().zip(tape.run_exactly(&point, &zeros));
        let (zeros, residuals): (Vec<Slot>, Vec<Rational>) =
            known.filter_map(|(&slot, value)| Some((slot, value?))).unzip();
        if residuals.iter().all(Rational::is_zero) {
            return Some(point);
        }

        let (mut unknowns, mut columns) = (Vec::new(), Vec::new());
        for input in (0..movable)
            .filter(|&input| self.region.ranges[input].clearance(sample.point[input]) > 0.0)
        {
            if let Some(column) = self.affine_slopes(&point, input, &zeros, &residuals) {
                unknowns.push(input);
                columns.push(column);
            }
            if unknowns.len() > 2 * zeros.len() + SOLVE_ATTEMPTS {
                break;
            }
        }
        let right: Vec<Rational> = residuals.iter().map(|residual| -residual).collect();
        // Unknowns that multiply each other spoil the solution, and others may not.
        for _ in 0..SOLVE_ATTEMPTS.min(unknowns.len()) {
            let row = |row: usize| columns.iter().map(|column| column[row].clone()).collect();
            let moves = solve(&(0..zeros.len()).map(row).collect::<Vec<_>>(), &right)?;
            let mut moved = point.clone();
            unknowns.iter().zip(&moves).for_each(|(&input, change)| moved[input] += change);
            if tape
                .run_exactly(&moved, &zeros)
                .iter()
                .all(|value| value.as_ref().is_some_and(Rational::is_zero))
            {
                return Some(moved);
            }
            unknowns.rotate_left(1);
            columns.rotate_left(1);
        }
        None
    }

    /// The exact slopes of the slots in one input, if they look affine in it and not all flat.
    fn affine_slopes(
        &self,
        point: &[Rational],
        input: usize,
        slots: &[Slot],
        values: &[Rational],
    ) -> Option<Vec<Rational>> {
        let slopes_over = |step: Rational| -> Option<Vec<Rational>> {
            let mut moved = point.to_vec();
            moved[input] += &step;
            let after = self.region.tape.run_exactly(&moved, slots);
            after
                .into_iter()
                .zip(values)
                .map(|(after, before)| Some((after? - before) / &step))
                .collect()
        };
        let slopes = slopes_over(Rational::new(1, 1 << 20))?;
        let is_flat = slopes.iter().all(Rational::is_zero);
        (!is_flat && slopes == slopes_over(Rational::new(1, 1 << 21))?).then_some(slopes)
    }

    /// A direction with few digits in which the semidefinite order fails.
    fn exact_direction(&self, samples: [&Sample; 3], theta: f64) -> Option<Vec<Rational>> {
        let (_, worst) = self.assess_matrix(samples[0], samples[1], samples[2], theta);
        let unit = worst[worst.iamax()];
        let scales = [1.0, 2.0, 3.0, 4.0, 5.0, 10.0, 20.0, 1e2, 1e3, 1e4, 1e6, 1e9, 1e13];
        let rounded =
            |scale: f64| worst.iter().map(|x| to_places(scale * x / unit, 0)).collect::<Vec<_>>();
        let direction = scales
            .into_iter()
            .map(rounded)
            .find(|direction| self.fails_along(samples, theta, direction))?;
        direction.into_iter().map(|x| to_rational(x, false)).collect()
    }
}
