//! Moves a rational point a little, so that some slots take given values exactly.

use super::round::{to_digits, to_rational};
use super::tape::{Slot, Tape};
use crate::numeric::{Rational, solve};

/// How many choices of unknowns are tried for one system.
const ATTEMPTS: usize = 3;

/// Slots with the values that they must take, and the inputs that may move.
pub struct Equations<'a> {
    tape: &'a Tape,
    slots: Vec<Slot>,
    levels: Vec<Rational>,
    movable: Vec<usize>,
}

impl<'a> Equations<'a> {
    /// An equation whose slot is irrational at the point is left for the checker to decide.
    pub fn new(
        tape: &'a Tape,
        point: &[Rational],
        wanted: Vec<(Slot, Rational)>,
        movable: Vec<usize>,
    ) -> Self {
        let values =
            tape.run_exactly(point, &wanted.iter().map(|equation| equation.0).collect::<Vec<_>>());
        let (slots, levels) = wanted
            .into_iter()
            .zip(values)
            .filter_map(|(equation, value)| value.and(Some(equation)))
            .unzip();
        Self { tape, slots, levels, movable }
    }

    pub fn solve_near(&self, point: &[Rational]) -> Option<Vec<Rational>> {
        if self.hold_at(point) {
            return Some(point.to_vec());
        }
        self.solve_linearly(point).or_else(|| self.solve_by_secant(point))
    }

    fn residuals(&self, point: &[Rational]) -> Option<Vec<Rational>> {
        let values = self.tape.run_exactly(point, &self.slots);
        values.into_iter().zip(&self.levels).map(|(value, level)| Some(value? - level)).collect()
    }

    fn hold_at(&self, point: &[Rational]) -> bool {
        self.residuals(point).is_some_and(|residuals| residuals.iter().all(Rational::is_zero))
    }

    /// Solves for a few inputs in which the slots are affine.
    fn solve_linearly(&self, point: &[Rational]) -> Option<Vec<Rational>> {
        let residuals = self.residuals(point)?;
        let affine = self
            .movable
            .iter()
            .filter_map(|&input| Some((input, self.affine_slopes(point, input, &residuals)?)));
        let mut columns: Vec<(usize, Vec<Rational>)> =
            affine.take(2 * residuals.len() + 4 * ATTEMPTS).collect();
        let right: Vec<Rational> = residuals.iter().map(|residual| -residual).collect();
        // Unknowns that multiply each other spoil the solution, and others may not.
        for _ in 0..ATTEMPTS.min(columns.len()) {
            let row = |row: usize| columns.iter().map(|(_, column)| column[row].clone()).collect();
            let changes = solve(&(0..right.len()).map(row).collect::<Vec<_>>(), &right)?;
            let mut moved = point.to_vec();
            columns.iter().zip(&changes).for_each(|((input, _), change)| moved[*input] += change);
            if self.hold_at(&moved) {
                return Some(moved);
            }
            columns.rotate_left(1);
        }
        None
    }

    /// The slopes of the slots in one input, if they look affine in it and not all flat.
    fn affine_slopes(
        &self,
        point: &[Rational],
        input: usize,
        residuals: &[Rational],
    ) -> Option<Vec<Rational>> {
        let slopes_over = |step: Rational| -> Option<Vec<Rational>> {
            let mut moved = point.to_vec();
            moved[input] += &step;
            Some(
                self.residuals(&moved)?
                    .iter()
                    .zip(residuals)
                    .map(|(after, before)| (after - before) / &step)
                    .collect(),
            )
        };
        let slopes = slopes_over(Rational::new(1, 1 << 20))?;
        let is_flat = slopes.iter().all(Rational::is_zero);
        (!is_flat && slopes == slopes_over(Rational::new(1, 1 << 21))?).then_some(slopes)
    }

    /// Diophantus's chord method for one quadratic equation: a rational line through one rational
    /// solution meets the quadric again in another.
    fn solve_by_secant(&self, point: &[Rational]) -> Option<Vec<Rational>> {
        if self.slots.len() != 1 || self.movable.len() < 2 {
            return None;
        }
        self.solutions_on_axes(point).find_map(|pole| {
            let towards = |(x, from): (&Rational, &Rational)| {
                to_rational(to_digits((x - from).to_f64(), 2), false)
            };
            let direction = point.iter().zip(&pole).map(towards).collect::<Option<Vec<_>>>()?;
            let [_, slope, bend] = self.parabola(&pole, &direction)?;
            let solution = along(&pole, &direction, &(-slope / bend));
            (solution != pole && self.hold_at(&solution)).then_some(solution)
        })
    }

    /// Rational solutions with all movable inputs but one at the same small integer.
    fn solutions_on_axes(&self, point: &[Rational]) -> impl Iterator<Item = Vec<Rational>> {
        let choices = [0, 1, 2, 3, -1]
            .into_iter()
            .flat_map(|rest| self.movable.iter().take(4).map(move |&axis| (rest, axis)));
        choices.filter_map(|(rest, axis)| {
            let mut origin = point.to_vec();
            self.movable.iter().for_each(|&input| origin[input] = rest.into());
            let direction: Vec<Rational> =
                (0..point.len()).map(|input| i64::from(input == axis).into()).collect();
            let [c, b, a] = self.parabola(&origin, &direction)?;
            let two = Rational::from(2);
            let root = (&b * &b - &two * &two * &a * c).pow(&two.recip())?;
            Some(along(&origin, &direction, &((-b - root) / (two * a))))
                .filter(|solution| self.hold_at(solution))
        })
    }

    /// The coefficients, lowest first, of the parabola through the residuals at times -1, 0 and 1.
    fn parabola(&self, origin: &[Rational], direction: &[Rational]) -> Option<[Rational; 3]> {
        let at = |time: i64| self.residuals(&along(origin, direction, &time.into()))?.pop();
        let (before, here, after, half) = (at(-1)?, at(0)?, at(1)?, Rational::new(1, 2));
        let bend = (&after + &before) * &half - &here;
        (!bend.is_zero()).then(|| [here, (after - before) * half, bend])
    }
}

fn along(origin: &[Rational], direction: &[Rational], time: &Rational) -> Vec<Rational> {
    origin.iter().zip(direction).map(|(x, change)| x + &(change * time)).collect()
}
