//! What the derivatives at one point say, and the chords that they suggest.

use std::ops::ControlFlow::Continue;

use nalgebra::DVector;

use super::{Outcome, Search, found};
use crate::certificate::Witness;
use crate::numeric::Rational;
use crate::refute::bend::Curvature;
use crate::refute::goal::Test;
use crate::refute::judge::{Candidate, Finding};
use crate::refute::region::Sample;
use crate::refute::round::{power_of_ten, tidy, to_digits, to_places, to_rational};
use crate::refute::sampler::Style;
use crate::refute::tape::{Dependence, Expansion, Slot};

/// The powers of a tenth at which a chord is tried exactly.
const DEPTHS: [i64; 12] = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48];

/// These come first. A slight curvature may be past the checker's precision on the shortest chord.
const TRIAL_DEPTHS: [i64; 2] = [48, 12];

/// The part of the statement that a probe looks at.
pub struct Focus {
    pub output: Option<Slot>,
    pub variables: Vec<usize>,
}

impl Search<'_> {
    pub(super) fn random_point(&mut self, turn: usize) -> Outcome {
        let style =
            if turn == 0 { Style::Scale(2.0) } else { Style::for_round(turn, &mut self.dice) };
        let Some(at) = self.draw(style, None) else { return Continue(()) };
        let focus = self.whole_focus();
        self.probe(&at, &focus)?;
        Continue(())
    }

    /// Some tested entry, in all the variables.
    pub(super) fn whole_focus(&mut self) -> Focus {
        let outputs = &self.instance.outputs;
        let output = match self.instance.test {
            _ if outputs.is_empty() => None,
            Test::Semidefinite => {
                Some(outputs[self.dice.below(outputs.len().isqrt()) * (outputs.len().isqrt() + 1)])
            }
            _ => Some(self.dice.pick(outputs)),
        };
        Focus { output, variables: (0..self.instance.variables()).collect() }
    }

    /// Some tested entry; if there are many variables, only in those of one of its terms.
    pub(super) fn term_focus(&mut self, at: &Sample) -> Focus {
        let mut focus = self.whole_focus();
        if let Some(output) = focus.output.filter(|_| focus.variables.len() > 3) {
            let terms = self.instance.region.tape.terms(output);
            self.instance.meter().charge(20 * terms.len());
            let support =
                terms.get(self.dice.below(terms.len())).map(|term| self.support(at, term.1));
            focus.variables =
                support.filter(|support| !support.is_empty()).unwrap_or(focus.variables);
        }
        focus
    }

    /// Tries what the point suggests. The score rises as the claim comes nearer to failing there.
    pub(super) fn probe(&mut self, at: &Sample, focus: &Focus) -> Outcome<f64> {
        let instance = self.instance;
        let assessment = self.try_point(at)?;
        let is_doubtful = assessment.finding == Finding::Tie && instance.test == Test::Pointwise;
        if is_doubtful && self.may_doubt() {
            found(instance.realise(&Candidate { ends: vec![at.point.clone()], theta: 0.5 }))?;
        }
        let Some(output) = focus.output.filter(|_| at.is_inside()) else {
            return Continue(assessment.score);
        };
        let Some(mut expansion) = instance.region.tape.expansion(&at.values, output) else {
            return Continue(f64::NEG_INFINITY);
        };
        if instance.test == Test::Monotone {
            return self.probe_slope(at, &expansion, focus);
        }
        if instance.is_geometric() {
            // The chain rule for `x = exp(y)` adds this to the Hessian.
            for i in 0..instance.variables() {
                expansion.hessian[(i, i)] += expansion.gradient[i] / at.point[i];
                expansion.diagonal_size[i] += expansion.gradient_size[i] / at.point[i].abs();
            }
        }

        let curvature = self.curvature(at, &expansion, focus, instance.test == Test::Quasi);
        let (least, downward) = curvature.least(instance.meter());
        if let Some(step) = downward.and_then(|direction| self.unit_step(at, &direction)) {
            self.try_shortening(at, &step)?;
            if matches!(instance.test, Test::Jensen | Test::StrictJensen)
                && !instance.is_geometric()
            {
                self.try_exactly(at, &step, output)?;
            }
        } else if instance.test == Test::StrictJensen
            || instance.test == Test::Jensen && self.doubts_left > 3
        {
            self.try_flat(at, &curvature)?;
        }
        Continue(-least)
    }

    /// The curvature along the equations, and along the level set too if that is asked for.
    fn curvature(
        &self,
        at: &Sample,
        expansion: &Expansion,
        focus: &Focus,
        is_on_level: bool,
    ) -> Curvature {
        let region = &self.instance.region;
        let normal = |&slot: &Slot| region.tape.variable_gradient(&at.values, slot);
        let mut normals: Vec<DVector<f64>> = region.equations.iter().map(normal).collect();
        normals.extend(is_on_level.then(|| expansion.gradient.clone()));
        Curvature::new(
            expansion,
            &focus.variables,
            &normals,
            &self.strides(at),
            self.instance.meter(),
        )
    }

    fn probe_slope(&mut self, at: &Sample, expansion: &Expansion, focus: &Focus) -> Outcome<f64> {
        let falls = focus
            .variables
            .iter()
            .map(|&i| (i, -expansion.gradient[i] / expansion.gradient_size[i]));
        let steepest = falls
            .filter(|(_, fall)| fall.is_finite())
            .max_by(|one, other| one.1.total_cmp(&other.1));
        let Some((variable, fall)) = steepest else { return Continue(-1.0) };
        let direction =
            DVector::from_fn(self.instance.variables(), |i, _| f64::from(i == variable));
        if fall > expansion.accuracy
            && let (Some(step), Some(output)) = (self.unit_step(at, &direction), focus.output)
        {
            self.try_shortening(at, &step)?;
            self.try_exactly(at, &step, output)?;
        }
        Continue(fall)
    }

    /// A flat direction refutes a strict claim. It may also bend down by less than floats can see.
    fn try_flat(&mut self, at: &Sample, curvature: &Curvature) -> Outcome {
        let Some(step) =
            curvature.flat(self.instance.meter()).and_then(|flat| self.unit_step(at, &flat))
        else {
            return Continue(());
        };
        for time in [1.0, 0.1, 0.01] {
            self.try_across(at, &step, time)?;
            let ends = [-time, time].map(|time| self.displaced(at, &step, time)).to_vec();
            let chord = Candidate { ends, theta: 0.5 };
            if self.instance.assess(&chord) == Finding::Tie && self.may_doubt() {
                return found(self.instance.realise(&chord));
            }
        }
        Continue(())
    }

    /// Where derivatives show a fault that float values drown, any chord that is short enough has
    /// it. If exact arithmetic agrees, this finds a rounder centre and a longer chord.
    fn try_exactly(&mut self, at: &Sample, step: &DVector<f64>, output: Slot) -> Outcome {
        let region = &self.instance.region;
        let has_room = |i: usize| step[i] == 0.0 || region.ranges[i].clearance(at.point[i]) > 0.0;
        let is_worthwhile =
            region.tape.dependence(output) != Dependence::Opaque && (0..step.len()).all(has_room);
        if !is_worthwhile || !self.may_doubt() {
            return Continue(());
        }
        let exact_step = step.map(|x| tidy(x, 1e-9));
        let at_depth = |depth: i64| Some((depth, self.exact_chord(at, &exact_step, depth)?));
        let Some((shortest, first)) = TRIAL_DEPTHS.into_iter().find_map(at_depth) else {
            return Continue(());
        };

        let roundings: [fn(f64) -> f64; 5] = [
            |_| 0.0,
            |x| to_digits(x, 1),
            |x| to_places(x, 0),
            |x| to_digits(x, 3),
            |x| to_digits(x, 7),
        ];
        let centres =
            roundings.map(|round| region.sample(at.point.iter().copied().map(round).collect()));
        let works = |centre: &Sample, step: &DVector<f64>| {
            centre.is_inside() && self.exact_chord(centre, step, shortest).is_some()
        };
        let centre = centres.iter().find(|centre| works(centre, &exact_step)).unwrap_or(at);
        let mut steps =
            [0, 2].into_iter().map(|places| step.map(|x| to_places(x / step.amax(), places)));
        let step = steps.find(|step| works(centre, step)).unwrap_or(exact_step);
        found(
            DEPTHS
                .into_iter()
                .find_map(|depth| self.exact_chord(centre, &step, depth))
                .or(Some(first)),
        )
    }

    fn exact_chord(&self, centre: &Sample, step: &DVector<f64>, depth: i64) -> Option<Witness> {
        let centre = self.instance.exact_point(centre, None)?;
        let (mut a, mut b, time) = (centre.clone(), centre, power_of_ten(-depth)?);
        for (i, &change) in step.iter().enumerate() {
            let change = to_rational(change, false)? * &time;
            a[i] -= &change;
            b[i] += &change;
        }
        self.instance.confirmed(&[a, b], Rational::new(1, 2), None)
    }

    /// At a point where a margin vanishes, tries chords that cut across a dent in the boundary.
    pub(super) fn probe_boundary(&mut self, at: &Sample, margin: Slot) -> Outcome {
        let Some(mut expansion) = self.instance.region.tape.expansion(&at.values, margin) else {
            return Continue(());
        };
        expansion.hessian.neg_mut();
        let focus = self.whole_focus();
        let (_, outward) =
            self.curvature(at, &expansion, &focus, true).least(self.instance.meter());
        let Some(step) = outward.and_then(|direction| self.unit_step(at, &direction)) else {
            return Continue(());
        };
        let normal = &expansion.gradient / expansion.gradient.norm_squared();
        for time in [1.0, 0.3, 0.1, 0.01, 1e-3, 1e-5] {
            let ends = [-time, time]
                .map(|time| self.instance.region.sample(self.displaced(at, &step, time)));
            let depth = ends[0].values[margin].value.min(ends[1].values[margin].value);
            if depth > 0.0 {
                let [a, b] =
                    ends.map(|end| self.settled(self.displaced(&end, &normal, -depth / 2.0)));
                self.try_chord(&a, &b, 0.5)?;
            }
        }
        Continue(())
    }
}
