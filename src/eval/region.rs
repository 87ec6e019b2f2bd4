//! The pieces into which the range of a binder is cut.

use crate::numeric::{DOUBLE_BITS, Interval, Rational, Real};

/// A closed interval with rational ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    pub lo: Rational,
    pub hi: Rational,
}

impl Segment {
    pub fn point(value: &Rational) -> Self {
        Self::spanning(value, value)
    }

    /// Between the two, in either order.
    pub fn spanning(a: &Rational, b: &Rational) -> Self {
        Self { lo: a.min(b).clone(), hi: a.max(b).clone() }
    }

    /// The ends of an enclosure, if it has both.
    pub fn around(value: &Real) -> Option<Self> {
        if let Some(exact) = value.exact() {
            return Some(Self::point(exact));
        }
        let bounds = value.bounds();
        Some(Self { lo: bounds.lo.to_rational()?, hi: bounds.hi.to_rational()? })
    }

    pub fn is_point(&self) -> bool {
        self.lo == self.hi
    }

    pub fn width(&self) -> Rational {
        &self.hi - &self.lo
    }

    pub fn middle(&self) -> Rational {
        (&self.lo + &self.hi) / Rational::from(2)
    }

    pub fn range(&self) -> Real {
        Real::from(self.lo.clone()).hull(&self.hi.clone().into())
    }

    /// The other end, if exactly one end is zero.
    pub fn end_opposite_zero(&self) -> Option<&Rational> {
        match (self.lo.is_zero(), self.hi.is_zero()) {
            (true, false) => Some(&self.hi),
            (false, true) => Some(&self.lo),
            _ => None,
        }
    }

    /// A round number near the middle, or zero if that is inside: kinks, poles and optima are often
    /// at such points, and are then met exactly.
    pub fn cut(&self) -> Rational {
        if self.lo.is_negative() && self.hi.is_positive() {
            return Rational::ZERO;
        }
        let size = Interval::of_rational(&self.width(), DOUBLE_BITS).lo.magnitude();
        match Rational::from(2).pow(&(size - 2).into()) {
            Some(step) => (self.middle() / &step + Rational::new(1, 2)).floor() * step,
            None => self.middle(),
        }
    }

    pub fn halves(&self) -> [Self; 2] {
        let cut = self.cut();
        [Self::spanning(&self.lo, &cut), Self::spanning(&cut, &self.hi)]
    }
}

/// What is known of one end of a coordinate's range.
#[derive(Clone, Debug)]
pub struct End {
    pub at: Rational,
    pub is_open: bool,
}

/// The range of one coordinate; a missing end is infinite.
#[derive(Clone, Debug, Default)]
pub struct Extent {
    pub lower: Option<End>,
    pub upper: Option<End>,
}

impl Extent {
    /// Adds a lower or an upper bound.
    pub fn restrict(&mut self, end: End, is_upper: bool) {
        let held = if is_upper { &mut self.upper } else { &mut self.lower };
        match held {
            Some(held) if held.at == end.at => held.is_open |= end.is_open,
            Some(held) if (held.at < end.at) == is_upper => {}
            _ => *held = Some(end),
        }
    }

    pub fn is_bounded(&self) -> bool {
        self.lower.is_some() && self.upper.is_some()
    }

    pub fn holds(&self, value: &Rational) -> bool {
        let allows = |end: &End, is_inside: bool| is_inside || !end.is_open && end.at == *value;
        self.lower.as_ref().is_none_or(|end| allows(end, end.at < *value))
            && self.upper.as_ref().is_none_or(|end| allows(end, end.at > *value))
    }

    /// The closure of the part of a segment that is in the range, unless there is none.
    pub fn clip(&self, segment: &Segment) -> Option<Segment> {
        let lo = self.lower.as_ref().map_or(&segment.lo, |end| (&end.at).max(&segment.lo));
        let hi = self.upper.as_ref().map_or(&segment.hi, |end| (&end.at).min(&segment.hi));
        (lo < hi || lo == hi && self.holds(lo)).then(|| Segment::spanning(lo, hi))
    }

    pub fn range(&self) -> Real {
        let from = |end: &Option<End>, sign: i64| match end {
            Some(end) => &Real::from(&end.at * Rational::from(sign)).or_more() * &sign.into(),
            None => Real::UNKNOWN,
        };
        from(&self.lower, 1).meet(&from(&self.upper, -1))
    }

    /// The size of the larger finite end, or 1 if that is more.
    pub fn reach(&self) -> Rational {
        let ends = self.lower.iter().chain(&self.upper);
        ends.map(|end| end.at.abs().ceil()).fold(Rational::ONE, Ord::max)
    }
}
