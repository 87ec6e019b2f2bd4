//! From float candidates to witnesses in rationals, which meet equations exactly.

use super::equations::Equations;
use super::goal::Test;
use super::instance::Instance;
use super::judge::Candidate;
use super::region::{Place, Sample};
use super::round::{to_places, to_rational};
use super::tape::{Dependence, Slot};
use crate::certificate::{Evidence, Witness, confirm};
use crate::numeric::Rational;

/// The work charged for a check, besides so many runs of the tape.
const CHECK_WORK: usize = 8000;
const CHECK_RUNS: usize = 150;
/// A failed check of a binder has run a long branch and bound, and counts as this many.
const BINDER_FAILURE: usize = 12;

impl Instance<'_> {
    /// The candidate as a confirmed witness, if it is one.
    pub fn realise(&self, candidate: &Candidate) -> Option<Witness> {
        let samples: Vec<Sample> =
            candidate.ends.iter().map(|end| self.region.sample(end.clone())).collect();
        let exact_a = self.exact_point(&samples[0], None)?;
        let theta = to_rational(candidate.theta, false)?;
        let [a, b] = &samples[..] else { return self.confirmed(&[exact_a], theta, None) };
        let mut exact_b = self.exact_point(b, Some(&exact_a))?;
        if self.test == Test::StrictJensen {
            let wanted = [self.vanishing(b), self.unchanged(a, b, &exact_a)].concat();
            exact_b = self.solved(&exact_b, wanted, self.variables()).unwrap_or(exact_b);
        }

        let middle = self.mixture(a, b, candidate.theta);
        if middle.place == Place::Hole && !self.is_geometric() {
            let rest = &Rational::ONE - &theta;
            let mixed: Vec<Rational> =
                exact_a.iter().zip(&exact_b).map(|(x, y)| &theta * x + &rest * y).collect();
            if let Some(hole) = self.solved(&mixed, self.vanishing(&middle), self.variables()) {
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
        let question = self.question;
        if question.failures.get() >= question.patience() {
            return None;
        }
        self.meter().charge(CHECK_WORK + CHECK_RUNS * self.whole_length);
        let is_confirmed = confirm(question.statement, question.claim, &witness).is_ok();
        let weight = if self.region.tape.has_binders() { BINDER_FAILURE } else { 1 };
        question.failures.update(|failures| failures + if is_confirmed { 0 } else { weight });
        is_confirmed.then_some(witness)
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
        let solved = self.solved(&point, self.vanishing(sample), movable);
        solved.or(self.region.equations.is_empty().then_some(point))
    }

    /// The margins that vanish at the sample, each with the level zero.
    fn vanishing(&self, sample: &Sample) -> Vec<(Slot, Rational)> {
        let margins = self.region.constraints.iter().map(|constraint| constraint.slot);
        margins
            .filter(|&slot| sample.values[slot].settled() == 0.0)
            .map(|slot| (slot, Rational::ZERO))
            .collect()
    }

    /// The affine inner expressions that agree at the two ends, each with its exact value at `a`.
    /// Along a flat direction they must agree exactly.
    fn unchanged(&self, a: &Sample, b: &Sample, exact_a: &[Rational]) -> Vec<(Slot, Rational)> {
        let tape = &self.region.tape;
        let mut slots: Vec<Slot> = self.landmarks.iter().map(|landmark| landmark.slot).collect();
        slots.retain(|&slot| {
            let change = a.values[slot].minus(b.values[slot]);
            tape.dependence(slot) == Dependence::Affine && change.value.abs() <= 1e6 * change.error
        });
        let values = tape.run_exactly(exact_a, &slots);
        slots.into_iter().zip(values).filter_map(|(slot, value)| Some((slot, value?))).collect()
    }

    /// Moves a few of the first inputs, not at a bound, so that each slot takes its level exactly.
    fn solved(
        &self,
        point: &[Rational],
        wanted: Vec<(Slot, Rational)>,
        movable: usize,
    ) -> Option<Vec<Rational>> {
        let has_room =
            |&input: &usize| self.region.ranges[input].clearance(point[input].to_f64()) > 0.0;
        let solve = |count| {
            let equations = Equations::new(
                &self.region.tape,
                point,
                wanted.clone(),
                (0..count).filter(has_room).collect(),
            );
            equations.solve_near(point)
        };
        solve(self.variables()).or_else(|| (movable > self.variables()).then(|| solve(movable))?)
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
