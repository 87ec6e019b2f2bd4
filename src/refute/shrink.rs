//! Makes a candidate as plain as it can be while floats still find fault with it.

use super::dice::Dice;
use super::instance::Instance;
use super::judge::{Candidate, Finding};
use super::round::{awkwardness, tidy, to_digits, to_places};

const PLAIN: [f64; 9] = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, 0.5, -0.5, 4.0];
const PASSES: usize = 4;
/// What it costs, in awkwardness, that the ends differ in one more coordinate.
const DIFFERENCE_COST: f64 = 3.0;

pub fn shrink(instance: &Instance, candidate: &Candidate, finding: Finding) -> Candidate {
    let mut shrinker = Shrinker { instance, best: candidate.clone(), finding, dice: Dice::new(0) };
    let inputs: Vec<usize> = (0..candidate.ends[0].len()).collect();
    for _ in 0..PASSES {
        let before = shrinker.best.clone();
        shrinker.centre();
        shrinker.collapse(&inputs);
        shrinker.rescale();
        for &input in &inputs {
            shrinker.simplify(input);
        }
        if shrinker.best == before {
            break;
        }
    }
    let mut best = shrinker.best;
    if let [a, b] = &best.ends[..]
        && a > b
    {
        best.ends.reverse();
        best.theta = 1.0 - best.theta;
    }
    best
}

struct Shrinker<'a> {
    instance: &'a Instance<'a>,
    best: Candidate,
    finding: Finding,
    dice: Dice,
}

/// The values of one input at the ends; a single point has the same one twice.
type Pair = [f64; 2];

fn pair_cost([a, b]: Pair) -> f64 {
    if a == b { 2.0 * awkwardness(a) } else { awkwardness(a) + awkwardness(b) + DIFFERENCE_COST }
}

fn pair_of(candidate: &Candidate, input: usize) -> Pair {
    [candidate.ends[0][input], candidate.ends[candidate.ends.len() - 1][input]]
}

fn cost(candidate: &Candidate) -> f64 {
    let pairs = (0..candidate.ends[0].len()).map(|input| pair_cost(pair_of(candidate, input)));
    pairs.sum::<f64>()
        + if candidate.theta == 0.5 { 0.0 } else { 200.0 + awkwardness(candidate.theta) }
}

impl Shrinker<'_> {
    fn changed(&self, inputs: &[usize], change: impl Fn(usize, Pair) -> Pair) -> Candidate {
        let mut candidate = self.best.clone();
        for &input in inputs {
            let pair = change(input, pair_of(&self.best, input));
            candidate.ends.iter_mut().zip(pair).for_each(|(end, value)| end[input] = value);
        }
        candidate
    }

    /// Takes the candidate if it still fails. Unless it is `known` to be plainer, that is checked.
    fn offer(&mut self, mut candidate: Candidate, known: bool) -> bool {
        if candidate == self.best || self.instance.meter().is_exhausted() {
            return false;
        }
        let has_equations = !self.instance.region.equations.is_empty();
        if has_equations && self.restore_equations(&mut candidate).is_none() {
            return false;
        }
        let finding = self.instance.assess(&candidate);
        let is_taken = finding >= self.finding
            && (known && !has_equations || cost(&candidate) < cost(&self.best));
        if is_taken {
            (self.best, self.finding) = (candidate, finding);
        }
        is_taken
    }

    /// Solves the equations again, for the most awkward variables that the change left alone.
    fn restore_equations(&mut self, candidate: &mut Candidate) -> Option<()> {
        let (region, count) = (&self.instance.region, self.instance.variables());
        for (end, before) in candidate.ends.iter_mut().zip(&self.best.ends) {
            let mut order: Vec<usize> = (0..count).collect();
            order.sort_by_cached_key(|&i| {
                (end[i] != before[i], -(100.0 * awkwardness(end[i])) as i64)
            });
            let repaired = [region.equations.len(), count].into_iter().find_map(|free| {
                let mut is_free = vec![false; count];
                order.iter().take(free).for_each(|&i| is_free[i] = true);
                region.repair(region.sample(end.clone()), is_free, 0.0, &mut self.dice)
            });
            *end = repaired?.point.iter().map(|&x| tidy(x, 1e-13)).collect();
        }
        Some(())
    }

    /// Tries to make the mixture a midpoint: of the same ends, or of one end and its mirror image.
    fn centre(&mut self) {
        let theta = self.best.theta;
        if theta == 0.5 {
            return;
        }
        let variables: Vec<usize> = (0..self.instance.variables()).collect();
        let mirror =
            |end: f64, [a, b]: Pair| tidy(2.0 * (theta * a + (1.0 - theta) * b) - end, 1e-14);
        let options = [
            self.best.clone(),
            self.changed(&variables, |_, pair| [pair[0], mirror(pair[0], pair)]),
            self.changed(&variables, |_, pair| [mirror(pair[1], pair), pair[1]]),
        ];
        for option in options {
            if self.offer(Candidate { theta: 0.5, ..option }, true) {
                return;
            }
        }
    }

    /// The plainest values in the input's range, plainest first.
    fn plain_values(&self, input: usize) -> impl Iterator<Item = f64> + use<> {
        let range = self.instance.region.ranges[input];
        let bounds = [range.low.ceil(), range.high.floor(), range.low, range.high];
        let is_geometric = self.instance.is_geometric() && self.best.ends.len() == 2;
        let positive_only = is_geometric && input < self.instance.variables();
        PLAIN
            .into_iter()
            .chain(bounds)
            .filter(move |&x| x.is_finite() && range.contains(x) && (x > 0.0 || !positive_only))
    }

    /// Gives whole runs of inputs one plain value at both ends, halving the runs that resist.
    fn collapse(&mut self, inputs: &[usize]) {
        if inputs.len() < 3 {
            return;
        }
        let plainest = |this: &Self, rank: usize| {
            this.changed(inputs, |input, pair| {
                let plain = this.plain_values(input).nth(rank).map(|x| [x, x]);
                plain.filter(|&plain| pair_cost(plain) < pair_cost(pair)).unwrap_or(pair)
            })
        };
        if plainest(self, 0) == self.best
            || (0..2).any(|rank| self.offer(plainest(self, rank), true))
        {
            return;
        }
        self.offer(
            self.changed(
                inputs,
                |_, [a, b]| if awkwardness(a) < awkwardness(b) { [a, a] } else { [b, b] },
            ),
            true,
        );
        let (left, right) = inputs.split_at(inputs.len() / 2);
        self.collapse(left);
        self.collapse(right);
    }

    /// Moves that change all inputs together: rounding, scaling, and stretching the chord.
    fn rescale(&mut self) {
        let all: Vec<usize> = (0..self.best.ends[0].len()).collect();
        let variables = &all[..self.instance.variables()];
        let largest = |measure: fn(Pair) -> f64| {
            variables.iter().map(|&i| measure(pair_of(&self.best, i))).fold(0.0, f64::max)
        };
        let (size, length) =
            (largest(|[a, b]| a.abs().max(b.abs())), largest(|[a, b]| (a - b).abs()));
        let theta = self.best.theta;

        let uniform =
            [[0.0, 1.0], [1.0, 2.0], [1.0, 3.0]].into_iter().filter(|_| variables.len() > 1);
        let mut options: Vec<Candidate> =
            uniform.map(|pair| self.changed(variables, |_, _| pair)).collect();
        for places in 0..3 {
            for goal in [1.0, 2.0, 4.0].into_iter().filter(|_| size > 0.0) {
                options.push(self.changed(variables, |_, pair| {
                    pair.map(|x| to_places(x * goal / size, places))
                }));
            }
            for goal in [2.0, 1.0, 0.2].into_iter().filter(|_| length > 0.0) {
                options.push(self.changed(variables, |_, [a, b]| {
                    let (middle, step) =
                        (to_places(theta * a + (1.0 - theta) * b, places), (b - a) * goal / length);
                    [middle - (1.0 - theta) * step, middle + theta * step]
                        .map(|x| to_places(x, places))
                }));
            }
            options.push(self.changed(&all, |_, pair| pair.map(|x| to_digits(x, places + 1))));
        }
        options.push(self.changed(&all, |_, pair| pair.map(|x| to_digits(x, 5))));
        options.dedup();
        for option in options {
            if self.offer(option, false) {
                return;
            }
        }
    }

    /// Tries plainer values for one input, plainest first.
    fn simplify(&mut self, input: usize) {
        let [a, b] = pair_of(&self.best, input);
        if a == 0.0 && b == 0.0 || self.instance.meter().is_exhausted() {
            return;
        }
        let roundings = |x: f64| [1, 2, 3, 4, 6, 9].map(|digits| to_digits(x, digits));
        let near = |x: f64| {
            let halves = [
                x.floor(),
                x.ceil(),
                to_digits(x / 2.0, 1),
                to_digits(x / 10.0, 1),
                to_digits(x * 10.0, 1),
            ];
            halves.into_iter().chain(roundings(x)).chain(self.plain_values(input))
        };
        let theta = self.best.theta;
        let middle = tidy(theta * a + (1.0 - theta) * b, 1e-14);
        let mut options: Vec<Pair> = near(middle).chain([a, b]).map(|x| [x, x]).collect();
        if a != b {
            options.extend(near(a).map(|x| [x, b]).chain(near(b).map(|x| [a, x])));
            let half = (b - a) / 2.0;
            let around =
                |middle: f64, half: f64| [middle - half, middle + half].map(|x| to_digits(x, 15));
            for half in
                [half.signum(), 0.5f64.copysign(half), to_digits(half, 1), to_digits(half, 3)]
            {
                let middles = [0.0, half, half.abs(), middle.round(), middle]
                    .into_iter()
                    .chain(roundings(middle));
                options.extend(middles.map(|middle| around(middle, half)));
            }
        }

        let (range, current) = (self.instance.region.ranges[input], pair_cost([a, b]));
        options.retain(|pair| pair.iter().all(|&x| range.contains(x)));
        let mut options: Vec<(f64, Pair)> =
            options.into_iter().map(|pair| (pair_cost(pair), pair)).collect();
        options.retain(|(cost, _)| *cost < current);
        options.sort_by(|one, other| one.0.total_cmp(&other.0));
        options.dedup();
        for (_, pair) in options {
            if self.offer(self.changed(&[input], |_, _| pair), true) {
                return;
            }
        }
    }
}
