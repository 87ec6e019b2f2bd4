//! Enclosures of suprema by branch and bound. A feasible point bounds a supremum from below; from
//! above it takes a bound on every cell of a cover of the whole set.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::context::{Fault, Outcome};
use super::feasible::{FeasibleSet, Sample};
use super::growth::Growth;
use super::jet::Jet;
use super::region::{Extent, Segment};
use super::{Evaluator, Scalar};
use crate::expr::{Expr, Op};
use crate::numeric::{Float, Interval, Rational, Real};

/// With more coordinates than this, only some corners of a box are tried.
const MOST_FOR_ALL_CORNERS: usize = 3;

/// A box, with one side for each coordinate. In a cone, the sides of the unbounded coordinates are
/// multiplied by every `s >= 1`.
struct Cell {
    sides: Vec<Segment>,
    is_cone: bool,
    /// At least each value in the cell.
    ceiling: Float,
    /// Among equal ceilings the shallower cell is cut first, so that none is starved.
    depth: usize,
}

struct Search<'a, 'e> {
    set: FeasibleSet<'e>,
    reals: Evaluator<'a, Real>,
    jets: Evaluator<'a, Jet>,
    growths: Evaluator<'a, Growth>,
    cells: BinaryHeap<Cell>,
    /// At most the supremum: the largest value known to be reached or passed at a feasible point.
    best: Option<Real>,
    is_unbounded: bool,
}

impl Evaluator<'_, Real> {
    /// The supremum of `objective` over the set that the binder `expr` runs over.
    pub(super) fn supremum(&mut self, expr: &Expr, objective: &Expr) -> Outcome<Real> {
        let mut search = Search {
            set: FeasibleSet::of(expr, objective, self)?,
            reals: self.inner(Real::clone),
            jets: self.inner(|value| Jet::constant(value.clone())),
            growths: self.inner(|value| Growth::constant(value.clone())),
            cells: BinaryHeap::new(),
            best: None,
            is_unbounded: false,
        };
        search.cover()?;

        for cuts in 0.. {
            let Some(enclosure) = search.enclosure().filter(|_| !search.is_unbounded) else {
                break;
            };
            // The width of the best value comes from inexact parameters, and no cut can mend it.
            let inherent = search.best.as_ref().map_or(0.0, |best| best.bounds().width().to_f64());
            let slack = 4.0 * inherent + self.context.precision.tolerance.powi(2);
            let is_spent = cuts >= self.most_pieces(enclosure.bounds().is_bounded());
            if is_spent || self.is_sharp(&enclosure, slack) {
                break;
            }
            search.cut_highest()?;
        }
        let not_finite = || Fault::Undefined(Expr::apply(Op::Defined, vec![expr.clone()]));
        search.enclosure().filter(|_| !search.is_unbounded).ok_or_else(not_finite)
    }
}

impl Search<'_, '_> {
    /// `None` if the set is empty.
    fn enclosure(&self) -> Option<Real> {
        let Some(highest) = self.cells.peek() else { return self.best.clone() };
        let rest = Real::from(Interval { hi: highest.ceiling.clone(), ..Interval::WHOLE });
        Some(self.best.as_ref().map_or(rest.clone(), |best| best.max(&rest)))
    }

    /// A cube, and the cones over its faces.
    fn cover(&mut self) -> Outcome<()> {
        let extents = self.set.extents.clone();
        let unbounded = extents.iter().filter(|extent| !extent.is_bounded());
        let radius = unbounded.map(|extent| extent.reach()).max().unwrap_or_default();
        let side = |extent: &Extent| {
            let reach = if extent.is_bounded() { extent.reach() } else { radius.clone() };
            Segment::spanning(&-&reach, &reach)
        };
        let cube: Vec<Segment> = extents.iter().map(side).collect();

        // A ray that leaves a finite end behind may still come into the range later.
        let towards = |(side, extent): (&Segment, &Extent)| {
            if extent.is_bounded() {
                return extent.clip(side);
            }
            let lo = extent.lower.as_ref().map_or(&side.lo, |end| (&end.at).min(&Rational::ZERO));
            let hi = extent.upper.as_ref().map_or(&side.hi, |end| (&end.at).max(&Rational::ZERO));
            Some(Segment::spanning(lo, hi))
        };
        let Some(base) = cube.iter().zip(&extents).map(towards).collect::<Option<Vec<_>>>() else {
            return Ok(());
        };
        self.add_box(&cube, 0)?;
        for (i, extent) in extents.iter().enumerate() {
            for (end, face) in [(&extent.lower, &cube[i].lo), (&extent.upper, &cube[i].hi)] {
                if end.is_none() {
                    self.add_cone(with_side(&base, i, Segment::point(face)), 0)?;
                }
            }
        }
        Ok(())
    }

    fn cut_highest(&mut self) -> Outcome<()> {
        let Some(Cell { sides, is_cone, depth, .. }) = self.cells.pop() else { return Ok(()) };
        let stretches = |i: usize| is_cone && !self.set.extents[i].is_bounded();
        let size = |side: &Segment| side.lo.abs().max(side.hi.abs());
        let radius = (0..sides.len()).filter(|&i| stretches(i)).map(|i| size(&sides[i])).max();
        let width = |&i: &usize| match &radius {
            Some(radius) if stretches(i) => sides[i].width() / radius,
            _ => sides[i].width(),
        };
        let widest = (0..sides.len()).max_by_key(width).filter(|&i| !sides[i].is_point());

        match widest {
            Some(i) if !is_cone || depth % 3 != 0 => {
                for half in sides[i].halves() {
                    let sides = with_side(&sides, i, half);
                    if is_cone {
                        self.add_cone(sides, depth + 1)
                    } else {
                        self.add_box(&sides, depth + 1)
                    }?;
                }
            }
            // The near part of a cone is covered by a box.
            _ if is_cone => {
                let (mut near, mut far) = (sides.clone(), sides.clone());
                for i in (0..sides.len()).filter(|&i| stretches(i)) {
                    let [lo, hi] = [&sides[i].lo, &sides[i].hi].map(|end| end * Rational::from(4));
                    near[i] = Segment::spanning((&lo).min(&sides[i].lo), (&hi).max(&sides[i].hi));
                    far[i] = Segment { lo, hi };
                }
                self.add_box(&near, depth + 1)?;
                self.add_cone(far, depth + 1)?;
            }
            _ => self.add_box(&sides, depth + 1)?,
        }
        Ok(())
    }

    fn keep(&mut self, sides: Vec<Segment>, is_cone: bool, values: &Real, depth: usize) {
        if self.best.as_ref().is_none_or(|best| (values - best).signs().positive) {
            self.cells.push(Cell { sides, is_cone, ceiling: values.bounds().hi.clone(), depth });
        }
    }

    fn add_cone(&mut self, sides: Vec<Segment>, depth: usize) -> Outcome<()> {
        let ray = |(side, extent): (&Segment, &Extent)| match extent.is_bounded() {
            true => Growth::constant(side.range()),
            false => Growth::of_power(side.range(), 1).within(&extent.range()),
        };
        let rays: Vec<Growth> = sides.iter().zip(&self.set.extents).map(ray).collect();
        if let Some(sample) = self.set.sample(&mut self.growths, &rays)? {
            let has_ray = sides.iter().zip(&self.set.extents).all(|(side, extent)| {
                let middle = side.middle();
                extent.holds(&middle)
                    && (extent.is_bounded() || side.is_point() && !middle.is_zero())
            });
            self.is_unbounded |= has_ray && sample.is_feasible() && sample.value.rises_for_ever();
            self.keep(sides, true, &sample.value.range(), depth);
        }
        Ok(())
    }

    fn on_box(&mut self, sides: &[Segment]) -> Outcome<Option<Sample<Real>>> {
        self.set.sample(&mut self.reals, &sides.iter().map(Segment::range).collect::<Vec<_>>())
    }

    fn is_within_extents(&self, point: &[Rational]) -> bool {
        point.iter().zip(&self.set.extents).all(|(value, extent)| extent.holds(value))
    }

    fn record(&mut self, value: Real) {
        self.best = Some(self.best.as_ref().map_or(value.clone(), |best| best.max(&value)));
    }

    /// Records the value at a point if it is certainly feasible, and says whether it is.
    fn try_point(&mut self, point: &[Rational]) -> Outcome<bool> {
        let sides: Vec<Segment> = point.iter().map(Segment::point).collect();
        let sample = if self.is_within_extents(point) { self.on_box(&sides)? } else { None };
        let value = sample.filter(Sample::is_feasible).map(|sample| sample.value);
        Ok(value.map(|value| self.record(value)).is_some())
    }

    fn add_box(&mut self, sides: &[Segment], depth: usize) -> Outcome<()> {
        let clipped = sides.iter().zip(&self.set.extents).map(|(side, extent)| extent.clip(side));
        let Some(sides) = clipped.collect::<Option<Vec<_>>>() else { return Ok(()) };
        let Some(sample) = self.on_box(&sides)? else { return Ok(()) };
        if self.best.as_ref().is_some_and(|best| !(&sample.value - best).signs().positive) {
            return Ok(());
        }

        let middle: Vec<Rational> = sides.iter().map(Segment::middle).collect();
        if self.try_point(&middle)? && sides.iter().all(Segment::is_point) {
            return Ok(());
        }
        if !sample.is_feasible() {
            self.try_corners(&sides, &sample)?;
        }

        let mut values = sample.value.clone();
        if sample.is_defined {
            let slopes = self.slopes(&sides)?;
            if let Some(face) = self.uphill_face(&sides, &slopes).filter(|_| sample.is_feasible()) {
                return self.add_box(&face, depth + 1);
            }
            values = values.meet(&self.mean_value_form(&sides, &slopes)?);
        }
        if !values.bounds().hi.is_finite() {
            values = values.meet(&self.near_zero(&sides)?);
        }
        self.keep(sides, false, &values, depth);
        Ok(())
    }

    /// Corners are round numbers, and so are often on the boundary of a constraint.
    fn try_corners(&mut self, sides: &[Segment], sample: &Sample<Real>) -> Outcome<()> {
        let corner = |pattern: usize| {
            let is_high = |i: usize| pattern >> (i % MOST_FOR_ALL_CORNERS) & 1 == 1;
            let end =
                |(i, side): (usize, &Segment)| if is_high(i) { &side.hi } else { &side.lo }.clone();
            sides.iter().enumerate().map(end).collect::<Vec<_>>()
        };
        let corners = (0..1 << sides.len().min(MOST_FOR_ALL_CORNERS)).map(corner);
        let corners: Vec<_> = corners.filter(|corner| self.is_within_extents(corner)).collect();
        for corner in &corners {
            self.try_point(corner)?;
        }

        let ranges: Vec<Real> = sides.iter().map(Segment::range).collect();
        if sample.is_defined
            && let Some(values) = Segment::around(&sample.value)
            && self.set.has_point_by_sign_change(&mut self.reals, &ranges, &corners)
        {
            self.record(values.lo.into());
        }
        Ok(())
    }

    /// The partial derivatives on a box on which the objective is defined.
    fn slopes(&mut self, sides: &[Segment]) -> Outcome<Vec<Real>> {
        let mut slopes = vec![Real::ZERO; sides.len()];
        for (i, side) in sides.iter().enumerate().filter(|(_, side)| !side.is_point()) {
            let mut jets: Vec<Jet> = sides.iter().map(|side| Jet::constant(side.range())).collect();
            jets[i] = Jet::variable(side.range(), 1);
            let jet = self.set.objective_on(&mut self.jets, &jets)?;
            slopes[i] = jet.map_or(Real::UNKNOWN, |(jet, _)| jet.coefficient(1));
        }
        Ok(slopes)
    }

    /// The face to which the objective rises, if it is monotone in some coordinate.
    fn uphill_face(&self, sides: &[Segment], slopes: &[Real]) -> Option<Vec<Segment>> {
        sides.iter().enumerate().filter(|(_, side)| !side.is_point()).find_map(|(i, side)| {
            let signs = slopes[i].signs();
            let ends = [(!signs.negative, &side.hi), (!signs.positive, &side.lo)];
            let holds =
                |(is_uphill, end): &(bool, &Rational)| *is_uphill && self.set.extents[i].holds(end);
            Some(with_side(sides, i, Segment::point(ends.into_iter().find(holds)?.1)))
        })
    }

    fn mean_value_form(&mut self, sides: &[Segment], slopes: &[Real]) -> Outcome<Real> {
        let middle: Vec<Real> = sides.iter().map(|side| side.middle().into()).collect();
        let Some((value, _)) = self.set.objective_on(&mut self.reals, &middle)? else {
            return Ok(Real::UNKNOWN);
        };
        let change = |i: usize| &slopes[i] * &(&sides[i].range() - &middle[i]);
        Ok(&value + &Real::sum((0..sides.len()).map(change)))
    }

    /// Values on a box with a face at zero, where `x*log(x)` and the like defeat plain intervals.
    fn near_zero(&mut self, sides: &[Segment]) -> Outcome<Real> {
        let mut values = Real::UNKNOWN;
        for (i, side) in sides.iter().enumerate() {
            let Some(end) = side.end_opposite_zero() else { continue };
            let mut rays: Vec<Growth> = sides.iter().map(|s| Growth::constant(s.range())).collect();
            rays[i] = Growth::of_power(end.clone().into(), -1);
            let off_face =
                self.set.sample(&mut self.growths, &rays)?.map(|found| found.value.range());
            let on_face = self.on_box(&with_side(sides, i, Segment::point(&Rational::ZERO)))?;
            let parts = off_face.into_iter().chain(on_face.map(|found| found.value));
            values =
                parts.reduce(|a, b| a.hull(&b)).map_or(values.clone(), |all| values.meet(&all));
        }
        Ok(values)
    }
}

fn with_side(sides: &[Segment], position: usize, side: Segment) -> Vec<Segment> {
    let mut sides = sides.to_vec();
    sides[position] = side;
    sides
}

impl Ord for Cell {
    fn cmp(&self, other: &Self) -> Ordering {
        self.ceiling.cmp(&other.ceiling).then(other.depth.cmp(&self.depth))
    }
}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cell {}
