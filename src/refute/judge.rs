//! What floats make of a would-be counterexample.

use nalgebra::{DMatrix, DVector};

use super::goal::Test;
use super::instance::Instance;
use super::region::{Place, Sample};
use super::tape::{Approx, Dependence, Sign, symmetric_eigen};

/// A gap must be this many times its estimated error to be believed.
const SAFETY: f64 = 2.0;

/// One point, or two that agree on the parameters, with the weight of the first.
#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub ends: Vec<Vec<f64>>,
    pub theta: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Finding {
    /// The points are not in the domain, or floats give out there.
    Void,
    Holds,
    /// Equality within rounding error, which the claim allows.
    Tie,
    /// Equality within rounding error, which the claim forbids.
    Touches,
    Fails,
}

/// A finding, and a score without units that rises towards failure.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Assessment {
    pub finding: Finding,
    pub score: f64,
}

impl Assessment {
    pub const VOID: Self = Self { finding: Finding::Void, score: f64::NEG_INFINITY };

    /// Of a gap that must not be positive.
    fn of_gap(gap: Approx, scale: f64, is_strict: bool) -> Self {
        let finding = match gap.value {
            _ if !gap.is_finite() => return Self::VOID,
            value if value > SAFETY * gap.error => Finding::Fails,
            value if value < -SAFETY * gap.error => Finding::Holds,
            _ if is_strict && !gap.is_meaningless() => Finding::Touches,
            _ => Finding::Tie,
        };
        let score = (gap.value - SAFETY * gap.error) / (scale + f64::MIN_POSITIVE);
        Self { finding, score: if finding == Finding::Tie { -1e3 } else { score } }
    }

    fn worst(all: impl Iterator<Item = Self>) -> Self {
        let rank = |one: &Self| (one.finding.max(Finding::Tie), one.score);
        all.reduce(|worst, next| if rank(&next) > rank(&worst) { next } else { worst })
            .unwrap_or(Self::VOID)
    }
}

impl Instance<'_> {
    pub fn assess(&self, candidate: &Candidate) -> Finding {
        let mut ends = Vec::new();
        for end in &candidate.ends {
            let sample = self.region.sample(end.clone());
            if !sample.is_inside() {
                return Finding::Void;
            }
            ends.push(sample);
        }
        match &ends[..] {
            [a, b] => self.assess_chord(a, b, candidate.theta).finding,
            _ => self.assess_point(&ends[0]).finding,
        }
    }

    /// How a point of the domain meets the demands.
    pub fn assess_point(&self, at: &Sample) -> Assessment {
        Assessment::worst(self.demands.iter().map(|demand| {
            let margin = at.values[demand.slot];
            let gap = match demand.sign {
                Sign::Zero => Approx { value: margin.value.abs(), ..margin },
                Sign::Nonzero => Approx { value: -margin.value.abs(), ..margin },
                _ => margin.scaled(-1.0),
            };
            Assessment::of_gap(gap, margin.error / f64::EPSILON, !demand.sign.admits(0.0))
        }))
    }

    pub fn assess_chord(&self, a: &Sample, b: &Sample, theta: f64) -> Assessment {
        if !a.is_inside() || !b.is_inside() || a.point == b.point {
            return Assessment::VOID;
        }
        let is_positive = |end: &Sample| end.point[..self.variables()].iter().all(|&x| x > 0.0);
        if self.is_geometric() && !(is_positive(a) && is_positive(b)) {
            return Assessment::VOID;
        }
        if self.test == Test::Monotone {
            return self.assess_order(a, b);
        }
        self.assess_triple(a, &self.mixture(a, b, theta), b, theta)
    }

    pub fn mixture(&self, a: &Sample, b: &Sample, theta: f64) -> Sample {
        let mix = |(&x, &y): (&f64, &f64)| match self.is_geometric() {
            _ if x == y => Approx::rounded(x),
            true => Approx::rounded((x * y).sqrt()),
            false => Approx::rounded(theta * x).plus(Approx::rounded((1.0 - theta) * y)),
        };
        self.region.sample_near(&a.point.iter().zip(&b.point).map(mix).collect::<Vec<_>>())
    }

    fn assess_order(&self, a: &Sample, b: &Sample) -> Assessment {
        if a.point.iter().zip(&b.point).any(|(low, high)| low > high) {
            return Assessment::VOID;
        }
        Assessment::worst(self.outputs.iter().map(|&output| {
            let (low, high) = (a.values[output], b.values[output]);
            Assessment::of_gap(low.minus(high), low.value.abs() + high.value.abs(), false)
        }))
    }

    /// The test between two points of the domain and their mixture.
    pub fn assess_triple(&self, a: &Sample, middle: &Sample, b: &Sample, theta: f64) -> Assessment {
        match (middle.place, self.test) {
            (Place::Unclear, _) => return Assessment::VOID,
            (Place::Outside, _) => return Assessment { finding: Finding::Fails, score: 1.0 },
            (Place::Hole, _) => return Assessment { finding: Finding::Touches, score: 0.0 },
            (_, Test::Membership) => return self.assess_margins(a, middle, b),
            (_, Test::Semidefinite) => return self.assess_matrix(a, middle, b, theta).0,
            _ => {}
        }
        // Any smooth function looks flat along a chord that is short enough.
        let is_long = |(x, y): (&f64, &f64)| (x - y).abs() > 1e-3 * x.abs().max(y.abs());
        let is_strict =
            self.test == Test::StrictJensen && a.point.iter().zip(&b.point).any(is_long);
        Assessment::worst(self.outputs.iter().map(|&output| {
            let [at_a, at_middle, at_b] = [a, middle, b].map(|sample| sample.values[output]);
            let gap = match self.test {
                Test::Quasi => {
                    let (over_a, over_b) = (at_middle.minus(at_a), at_middle.minus(at_b));
                    let lead = |gap: Approx| gap.value - SAFETY * gap.error;
                    if lead(over_a) < lead(over_b) || !over_a.is_finite() { over_a } else { over_b }
                }
                _ => jensen_gap([at_a, at_middle, at_b], theta),
            };
            let spread =
                (at_a.value - at_middle.value).abs() + (at_b.value - at_middle.value).abs();
            Assessment::of_gap(gap, spread, is_strict)
        }))
    }

    /// How near the mixture comes to a curved boundary, compared with the ends.
    fn assess_margins(&self, a: &Sample, middle: &Sample, b: &Sample) -> Assessment {
        let curved = (self.region.constraints.iter())
            .filter(|constraint| self.region.tape.dependence(constraint.slot) > Dependence::Affine);
        let scores = curved.map(|constraint| {
            let [at_a, at_middle, at_b] =
                [a, middle, b].map(|sample| sample.values[constraint.slot].value.abs());
            -at_middle / (at_a + at_b)
        });
        Assessment { finding: Finding::Holds, score: scores.fold(-1e3, f64::max) }
    }

    /// The test in the semidefinite order, and the direction in which it does worst.
    pub fn assess_matrix(
        &self,
        a: &Sample,
        middle: &Sample,
        b: &Sample,
        theta: f64,
    ) -> (Assessment, DVector<f64>) {
        let side = self.outputs.len().isqrt();
        self.meter().charge(80 + side.pow(3));
        let gap_of =
            |&output: &usize| jensen_gap([a, middle, b].map(|sample| sample.values[output]), theta);
        let gaps: Vec<Approx> = self.outputs.iter().map(gap_of).collect();
        let matrix = DMatrix::from_iterator(side, side, gaps.iter().map(|gap| gap.value));
        let Some((eigenvalues, vectors)) = symmetric_eigen(&matrix) else {
            return (Assessment::VOID, DVector::zeros(side));
        };
        let (position, value) = eigenvalues.argmax();
        let error =
            gaps.iter().map(|gap| gap.error).sum::<f64>() + 8.0 * f64::EPSILON * matrix.norm();
        (
            Assessment::of_gap(Approx { value, error }, matrix.norm(), false),
            vectors.column(position).into(),
        )
    }

    /// Whether Jensen's inequality clearly fails for the quadratic form in this direction.
    pub fn fails_along(&self, samples: [&Sample; 3], theta: f64, direction: &[f64]) -> bool {
        let weights =
            direction.iter().flat_map(|left| direction.iter().map(move |right| left * right));
        let term = |(&output, weight): (&usize, f64)| {
            jensen_gap(samples.map(|sample| sample.values[output]), theta).scaled(weight)
        };
        let gap = self.outputs.iter().zip(weights).map(term).fold(Approx::default(), Approx::plus);
        gap.value > SAFETY * gap.error
    }
}

/// How far the value at the mixture is above the chord.
fn jensen_gap([at_a, at_middle, at_b]: [Approx; 3], theta: f64) -> Approx {
    at_middle.minus(at_a.scaled(theta).plus(at_b.scaled(1.0 - theta)))
}
