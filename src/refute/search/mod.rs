//! The search within one instance: several strategies take turns, by the work that each has used.

mod boxes;
mod chords;
mod guided;
mod holes;
mod landmarks;
mod local;
mod parts;

use std::ops::ControlFlow::{self, Break, Continue};

use super::dice::Dice;
use super::goal::Test;
use super::instance::Instance;
use super::judge::{Assessment, Candidate, Finding};
use super::region::{MAX_MENDED, Sample};
use super::round::tidy;
use super::sampler::Style;
use super::shrink::shrink;
use crate::certificate::Witness;
use crate::effort::Effort;

/// The search breaks off with a confirmed witness.
type Outcome<T = ()> = ControlFlow<Box<Witness>, T>;

/// One turn of a strategy. It is told how many it has had.
type Strategy<'a> = fn(&mut Search<'a>, usize) -> Outcome;

/// The work allowed for shrinking, in runs of the tape.
const SHRINK_RUNS: usize = 3000;
const MAX_SHRINK_WORK: usize = 3_000_000;

struct Search<'a> {
    instance: &'a Instance<'a>,
    effort: Effort,
    dice: Dice,
    /// The last point drawn, to fall back on where the domain is hard to hit.
    last_inside: Option<Vec<f64>>,
    /// How many more candidates that rest on an exact equality may fail to be confirmed.
    touches_left: usize,
    /// How many more candidates that floats cannot see may fail to be confirmed.
    doubts_left: usize,
}

/// Searches until about this much work is done.
pub fn search(instance: &Instance, effort: Effort, work: usize, seed: u64) -> Option<Witness> {
    let (touches_left, doubts_left) = if effort >= Effort::Deep { (12, 4) } else { (2, 0) };
    let dice = Dice::new(seed);
    let mut search =
        Search { instance, effort, dice, last_inside: None, touches_left, doubts_left };
    search.all_stages(work).break_value().map(|witness| *witness)
}

impl<'a> Search<'a> {
    fn all_stages(&mut self, work: usize) -> Outcome {
        self.instance.meter().allow(work);
        self.run()?;
        if self.effort >= Effort::Deep {
            self.part_by_part(work)?;
            // A chord is easier to follow than a hole, so holes come last.
            self.instance.meter().allow(work / 10);
            self.straddle_holes()?;
        }
        Continue(())
    }

    /// Gives turns to the strategies until the allowance is spent.
    fn run(&mut self) -> Outcome {
        let (test, is_deep) = (self.instance.test, self.effort >= Effort::Deep);
        let has_chords = test != Test::Pointwise;
        let is_jensen =
            matches!(test, Test::Jensen | Test::StrictJensen) && !self.instance.is_geometric();
        let all: [(Strategy<'a>, bool); 7] = [
            (Self::random_chords, has_chords),
            (Self::random_point, test != Test::Membership),
            (Self::visit_landmark, true),
            (Self::random_line, has_chords),
            (Self::climb_point, is_deep && test != Test::Membership),
            (Self::climb_chord, is_deep && has_chords),
            (Self::split_boxes, is_deep && is_jensen),
        ];
        let strategies: Vec<_> =
            all.into_iter().filter_map(|(strategy, applies)| applies.then_some(strategy)).collect();
        let meter = self.instance.meter();
        let mut accounts = vec![(0, 0); strategies.len()];
        while !meter.is_exhausted() {
            let next = (0..accounts.len()).min_by_key(|&index| accounts[index].0).unwrap_or(0);
            let (before, (work, turns)) = (meter.spent(), accounts[next]);
            meter.charge(50);
            strategies[next](self, turns)?;
            accounts[next] = (work + meter.spent() - before, turns + 1);
        }
        Continue(())
    }

    /// A point of the domain. With a partner, it has the same parameters.
    fn draw(&mut self, style: Style, partner: Option<&Sample>) -> Option<Sample> {
        let instance = self.instance;
        let inputs = instance.region.tape.inputs;
        let (mut point, count) = match partner {
            Some(partner) => (partner.point.clone(), instance.variables()),
            None => (vec![0.0; inputs], inputs),
        };
        instance.meter().charge(10 + 8 * count);
        instance.sampler.fill(&mut point, count, style, &mut self.dice);
        if instance.is_geometric() && !self.dice.one_in(4) {
            point[..instance.variables()]
                .iter_mut()
                .for_each(|x| *x = if *x == 0.0 { 1.0 } else { x.abs() });
        }
        // Solving for few inputs leaves the others round, and on a curve may give a rational point.
        let equations = instance.region.equations.len();
        let mut is_free = vec![equations == 0 || self.dice.one_in(2); count];
        for _ in 0..equations.min(count) {
            is_free[self.dice.below(count)] = true;
        }
        let known = partner.map(|partner| &partner.point).or(self.last_inside.as_ref());
        let sample = instance.region.sample(point);
        let drawn = match known {
            // Newton's method mends only so many constraints at once, and pays for each.
            _ if instance.region.broken(&sample).count() <= MAX_MENDED => {
                self.repaired(sample, is_free)
            }
            Some(known) => instance.region.retreat(&sample.point, known),
            None if self.dice.one_in(8) => self.repaired(sample, is_free),
            None => None,
        };
        self.last_inside =
            drawn.as_ref().map(|drawn| drawn.point.clone()).or(self.last_inside.take());
        drawn
    }

    fn repaired(&mut self, start: Sample, is_free: Vec<bool>) -> Option<Sample> {
        let region = &self.instance.region;
        let overshoot = self.dice.pick(&[1.0, 1.0, 0.3, 0.03, 0.0]);
        let sample = region.repair(start, is_free, overshoot, &mut self.dice)?;
        if region.equations.is_empty() {
            return Some(sample);
        }
        let tidied = region.sample(sample.point.iter().map(|&x| tidy(x, 1e-13)).collect());
        Some(if tidied.is_inside() { tidied } else { sample })
    }

    /// The sample at a point, moved back onto the equations if there are any.
    fn settled(&mut self, point: Vec<f64>) -> Sample {
        let sample = self.instance.region.sample(point);
        if self.instance.region.equations.is_empty() {
            return sample;
        }
        self.repaired(sample.clone(), vec![true; self.instance.variables()]).unwrap_or(sample)
    }

    fn try_point(&mut self, at: &Sample) -> Outcome<Assessment> {
        if !at.is_inside() {
            return Continue(Assessment::VOID);
        }
        let assessment = self.instance.assess_point(at);
        self.submit(&[at], 0.5, assessment.finding)?;
        Continue(assessment)
    }

    fn try_chord(&mut self, a: &Sample, b: &Sample, theta: f64) -> Outcome<Assessment> {
        let ends =
            if self.instance.test == Test::Monotone && a.point > b.point { [b, a] } else { [a, b] };
        let assessment = self.instance.assess_chord(ends[0], ends[1], theta);
        self.submit(&ends, theta, assessment.finding)?;
        Continue(assessment)
    }

    /// Shrinks a promising candidate, and breaks off if it is confirmed.
    fn submit(&mut self, ends: &[&Sample], theta: f64, finding: Finding) -> Outcome {
        let question = self.instance.question;
        match finding {
            Finding::Fails if question.failures.get() < question.patience() => {}
            Finding::Touches if self.touches_left > 0 && question.may_speculate() => {
                self.touches_left -= 1
            }
            _ => return Continue(()),
        }
        let (instance, meter) = (self.instance, self.instance.meter());
        let candidate =
            Candidate { ends: ends.iter().map(|end| end.point.clone()).collect(), theta };
        let before = meter.spent();
        let left = meter.allow(usize::MAX);
        instance.region.tape.run(&candidate.ends[0]);
        meter.allow(MAX_SHRINK_WORK.min(SHRINK_RUNS * (meter.spent() - before)));
        let shrunk = shrink(instance, &candidate, finding);

        meter.allow(usize::MAX);
        let witness = instance
            .realise(&shrunk)
            .or_else(|| (shrunk != candidate).then(|| instance.realise(&candidate))?);
        meter.allow(left.saturating_sub(meter.spent() - before));
        found(witness)
    }

    /// Whether the budget allows one more candidate that only exact arithmetic can judge.
    fn may_doubt(&mut self) -> bool {
        let may = self.doubts_left > 0 && self.instance.question.may_speculate();
        self.doubts_left -= usize::from(may);
        may
    }
}

fn found(witness: Option<Witness>) -> Outcome {
    witness.map_or(Continue(()), |witness| Break(Box::new(witness)))
}
