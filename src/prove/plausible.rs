//! A few sample points, to spare the search from goals that are plainly false. They decide nothing.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use crate::expr::{Expr, Kind, Rel, Symbol};
use crate::numeric::Range;
use crate::theorems::{Goal, Property, Scope, Side, Tape, ensures, excludes};

const SAMPLES: usize = 20;
const MOST_DRAWS: usize = 100;
const MOST_SYMBOLS: usize = 40;

/// False if a sample shows that the goal fails.
pub fn is_plausible(scope: &Scope, goal: &Goal) -> bool {
    Sampler::new(scope, &goal.subject).is_none_or(|mut sampler| !sampler.refutes(goal.property))
}

struct Sampler {
    symbols: Vec<Symbol>,
    ranges: Vec<Range>,
    is_variable: Vec<bool>,
    subject: Tape,
    assumptions: Tape,
    rels: Vec<Rel>,
    random: Pcg32,
}

impl Sampler {
    /// `None` unless the subject, and every assumption that bears on it, is made of scalars.
    fn new(scope: &Scope, subject: &Expr) -> Option<Self> {
        let mut symbols = subject.symbols();
        let mut bearing: Vec<(&Expr, Rel)> = Vec::new();
        let mut others: Vec<(&Expr, Rel)> = scope.relations().collect();
        loop {
            let before = bearing.len();
            bearing.extend(others.extract_if(.., |(difference, _)| {
                symbols.iter().any(|symbol| difference.mentions(symbol))
            }));
            symbols
                .extend(bearing[before..].iter().flat_map(|(difference, _)| difference.symbols()));
            if symbols.len() > MOST_SYMBOLS {
                return None;
            }
            if bearing.len() == before {
                break;
            }
        }
        let symbols: Vec<Symbol> = symbols.into_iter().collect();
        let (differences, rels): (Vec<Expr>, Vec<Rel>) =
            bearing.into_iter().map(|(difference, rel)| (difference.clone(), rel)).unzip();
        Some(Self {
            ranges: symbols.iter().map(|symbol| scope.range(&Expr::symbol(symbol))).collect(),
            is_variable: symbols.iter().map(|symbol| scope.variables().contains(symbol)).collect(),
            subject: Tape::new(std::slice::from_ref(subject), &symbols)?,
            assumptions: Tape::new(&differences, &symbols)?,
            rels,
            symbols,
            random: Pcg32::seed_from_u64(1),
        })
    }

    fn draw(&mut self) -> Vec<f64> {
        let widest = [0.5, 2.0, 2.0, 6.0][self.random.random_range(0..4)];
        let draws = self.symbols.iter().zip(&self.ranges).map(|(symbol, range)| {
            let size = f64::exp2(self.random.random_range(-widest..widest));
            let sign = if self.random.random_bool(0.5) { 1.0 } else { -1.0 };
            let (lo, hi) = (range.lo(), range.hi());
            let value = match (lo.is_finite(), hi.is_finite()) {
                (true, true) => lo + (hi - lo) * size * size / (1.0 + size * size),
                _ if range.contains(sign * size) => sign * size,
                (true, false) => lo + size,
                _ => hi - size,
            };
            if symbol.kind == Kind::Real { value } else { value.ceil() }
        });
        draws.collect()
    }

    /// The subject's value, if the point is certainly in the scope.
    fn value(&self, point: &[f64]) -> Option<Range> {
        let point: Vec<Range> =
            point.iter().map(|&x| x.is_finite().then(|| Range::point(x))).collect::<Option<_>>()?;
        let inside = self
            .assumptions
            .on(&point)
            .into_iter()
            .zip(&self.rels)
            .all(|(range, &rel)| ensures(range, rel));
        inside.then(|| self.subject.on(&point)[0]).filter(|value| !value.is_empty())
    }

    fn refutes(&mut self, property: Property) -> bool {
        let mut taken = 0;
        for _ in 0..MOST_DRAWS {
            let point = self.draw();
            let Some(value) = self.value(&point) else { continue };
            let fails = match property {
                Property::Is(rel) => excludes(value, rel),
                _ => [1.0, 1.0 / 16.0].into_iter().any(|length| {
                    self.fails_on_chord(property, &point, value, length) == Some(true)
                }),
            };
            taken += 1;
            if fails || taken == SAMPLES {
                return fails;
            }
        }
        false
    }

    fn fails_on_chord(
        &mut self,
        property: Property,
        start: &[f64],
        first: Range,
        length: f64,
    ) -> Option<bool> {
        let towards = self.draw();
        let step = |k: usize| match towards[k] - start[k] {
            _ if !self.is_variable[k] => 0.0,
            step if matches!(property, Property::Monotone(_)) => step.abs() * length,
            step => step * length,
        };
        let along =
            |share: f64| (0..start.len()).map(|k| start[k] + share * step(k)).collect::<Vec<_>>();
        let (middle, last) = (self.value(&along(0.5))?, self.value(&along(1.0))?);

        // The midpoint is rounded, so only a clear failure counts.
        let noise = (first.abs() + last.abs() + Range::ONE).hi() * 1e-9;
        let is_negative = |value: Range| value.hi() < -noise;
        let orient = |side: Side, value: Range| side.pick(value, -value);
        let bend = first + last - middle - middle;
        Some(match property {
            Property::Affine => is_negative(bend) || is_negative(-bend),
            Property::Convex(side) | Property::Strictly(side) | Property::Strongly(side) => {
                is_negative(orient(side, bend))
            }
            Property::Quasi(side) => {
                is_negative(orient(side, first - middle))
                    && is_negative(orient(side, last - middle))
            }
            Property::Monotone(side) => is_negative(orient(side, last - first)),
            Property::Cuts(rel @ (Rel::AtLeast | Rel::Greater)) => {
                ensures(first, rel) && ensures(last, rel) && is_negative(middle)
            }
            _ => false,
        })
    }
}
