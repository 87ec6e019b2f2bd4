//! Derive a relation line by line. Every line must be true, and the first false one is named.

use std::collections::BTreeSet;

use super::{Made, Marker, Setup};
use crate::algebra::{normalize, sides, vanishes};
use crate::atoms::natural_domain;
use crate::claim::Claim;
use crate::expr::{Expr, Op, Rel, broadcast};
use crate::grade::judge::{Judge, Tested, all, assuming};
use crate::grade::key::Refusal;
use crate::grade::mark::{Doubt, Mark, Marked};
use crate::grade::typing::{split, unwrapped};
use crate::statement::{Body, Statement};

const MOST_LINES: usize = 40;
/// What may come before a line's relation.
const LEADS: &[&str] =
    &["<=>", "=>", "⇒", "⟹", "⇔", "∴", "so ", "then ", "hence ", "thus ", "therefore "];
/// A line that starts with one of these goes on from the right side of the one before.
const CONTINUATIONS: &[&str] =
    &["=", "<", ">", "≤", "≥", "⪯", "⪰", "\\le", "\\ge", "\\succ", "\\prec"];

struct Derivation {
    /// The names, where the goal is defined.
    scope: Statement,
    goal: Expr,
    least_steps: usize,
}

pub fn read(setup: &mut Setup) -> Made {
    let statement = setup.fields.statement()?;
    let goal = match &statement.body {
        Body::Relation(relations) if relations.len() == 1 => relations[0].clone(),
        _ => return Err("the statement must be one relation, such as `exp(x) >= 1 + x`".into()),
    };
    let least_steps = setup.fields.text("steps")?.map_or(Ok(2), |text| text.parse());
    let least_steps = least_steps.map_err(|_| "`steps` must be a whole number")?;
    let ruling = setup.judge.rule(&statement, Claim::True);
    match ruling.truth() {
        Some(false) => return Err(Refusal::false_key("the relation is false", [ruling])),
        None => setup.trusted.push("That the relation is true is taken on trust.".into()),
        Some(true) => {}
    }
    Ok(Box::new(Derivation {
        scope: assuming(&statement, natural_domain(&goal)),
        goal,
        least_steps,
    }))
}

/// Without its number and its leading `so`.
fn relation_of(line: &str) -> &str {
    let after_number = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let unnumbered = [". ", ") ", ": "].iter().find_map(|mark| after_number.strip_prefix(mark));
    let line = unnumbered.unwrap_or(line).trim_start();
    let after = |lead: &&str| {
        line.split_at_checked(lead.len()).filter(|(start, _)| start.eq_ignore_ascii_case(lead))
    };
    unwrapped(LEADS.iter().find_map(after).map_or(line, |(_, rest)| rest))
}

/// The lines, without their comments.
fn texts(answer: &str) -> impl Iterator<Item = &str> {
    let lines = answer.lines().map(|line| line.split('#').next().unwrap_or(line));
    lines.flat_map(|line| split(line, &[";"])).map(relation_of)
}

/// Whether every line starts with a dash or with its own number, which would read as a sign or a factor.
fn may_be_a_list(answer: &str) -> bool {
    let is_item = |(number, text): (usize, &str)| {
        text.starts_with(['-', '–', '−']) && text.chars().nth(1).is_some_and(char::is_whitespace)
            || text.trim_start_matches(['(', '[']).starts_with(&number.to_string())
    };
    texts(answer).count() > 1 && (1..).zip(texts(answer)).all(is_item)
}

impl Derivation {
    /// The relations of each line.
    fn read_lines(&self, answer: &str) -> Result<Vec<Vec<Expr>>, Doubt> {
        let mut lines: Vec<Vec<Expr>> = Vec::new();
        let mut last_side = None;
        for (number, text) in (1..).zip(texts(answer)) {
            let text = match &last_side {
                Some(side) if CONTINUATIONS.iter().any(|sign| text.starts_with(sign)) => {
                    format!("{side:#} {text}")
                }
                _ => text.into(),
            };
            // A chain may start with its first side on a line of its own.
            if let (1, Ok(side)) = (number, self.scope.parse_expression(&text)) {
                last_side = Some(side);
                lines.push(Vec::new());
                continue;
            }
            let relations = self
                .scope
                .parse_relations(&text)
                .map_err(|error| Doubt::from(error).about(&format!("line {number}")))?;
            // `A << B` is kept as `B >> A`.
            let is_turned = ["<<", "⪯", "\\prec"].iter().any(|sign| text.contains(sign));
            last_side = relations.last().map(|last| last.args()[usize::from(!is_turned)].clone());
            lines.push(relations);
        }
        if lines.len() > MOST_LINES {
            Doubt::unread(format!("it has more than {MOST_LINES} lines"))
        } else {
            Ok(lines)
        }
    }

    /// Whether the last step is the goal, or the last steps are a chain from one of its sides to the other.
    fn reaches_goal(&self, steps: &[&Expr]) -> bool {
        let goal = normalize(&self.goal);
        let Some((wanted, rel)) = sides(&goal) else { return false };
        let mut total = Expr::number(0);
        let mut is_strict = false;
        // An equation may be used in either direction, which is that of the chain as it is written.
        let mut turned = Expr::number(0);
        for step in steps.iter().rev() {
            let normal = normalize(step);
            match (sides(&normal), step.op()) {
                (Some((difference, Rel::Equal)), _) => {
                    (total, turned) = (&total + difference, &turned - difference)
                }
                (Some((difference, own)), Op::Rel(_)) if is_order(own, rel) => {
                    (total, turned) = (&total + difference, &turned + difference);
                    is_strict |= matches!(own, Rel::Greater | Rel::Definite);
                }
                _ => return normal == goal && total == Expr::number(0),
            }
            let is_strong_enough = is_strict || !matches!(rel, Rel::Greater | Rel::Definite);
            if is_strong_enough && [&total, &turned].iter().any(|sum| vanishes(&(*sum - wanted))) {
                return true;
            }
        }
        false
    }
}

/// Whether a step with the first relation can be a link in a chain that shows the second.
fn is_order(own: Rel, wanted: Rel) -> bool {
    [[Rel::AtLeast, Rel::Greater], [Rel::Semidefinite, Rel::Definite]]
        .iter()
        .any(|kind| kind.contains(&own) && kind.contains(&wanted))
}

impl Marker for Derivation {
    fn mark(&self, answer: &str, judge: &Judge) -> Marked {
        let lines = self.read_lines(answer)?;
        let mut doubt = Ok(());
        for (number, relations) in (1..).zip(&lines) {
            let truth = |relation: &Expr| match normalize(relation) == normalize(&self.goal) {
                true => Ok(Tested::Holds(None)),
                false => judge.relation(&self.scope, relation),
            };
            let defined = |relation: &Expr| match judge.defined(&self.scope, relation)? {
                Tested::Fails(_) => Doubt::undecided("it is not defined on the whole domain"),
                holds => Ok(holds),
            };
            match all(relations.iter().map(truth).chain(relations.iter().map(defined))) {
                Ok(Tested::Fails(_)) if may_be_a_list(answer) => {
                    return Doubt::undecided(format!(
                        "line {number} is false, unless it starts with the mark of a list"
                    ));
                }
                Ok(Tested::Fails(ruling)) => {
                    let which = if doubt.is_ok() {
                        "the first that is false"
                    } else {
                        "the first that is shown to be false"
                    };
                    return Ok(Mark::wrong(format!("Line {number} is {which}.")).by([ruling]));
                }
                outcome => {
                    doubt = doubt
                        .and(outcome.map(drop).map_err(|own| own.about(&format!("line {number}"))))
                }
            }
        }
        doubt?;

        let steps: Vec<&Expr> = lines.iter().flatten().collect();
        // A step that is turned round is no new one.
        let distinct: BTreeSet<BTreeSet<&Expr>> = steps
            .iter()
            .filter(|step| step.has_symbols() || !self.goal.has_symbols())
            .map(|step| step.args().iter().collect::<BTreeSet<_>>())
            .filter(|sides| sides.len() > 1)
            .collect();
        if distinct.len() < self.least_steps {
            return Doubt::undecided(format!(
                "its lines are true, but it has fewer than {} steps",
                self.least_steps
            ));
        }
        // Only steps of the goal's shape can add up to it.
        let shape = |relation: &Expr| broadcast(relation.args());
        let chain =
            steps.rsplit(|step| shape(step) != shape(&self.goal)).next().unwrap_or_default();
        if !self.reaches_goal(chain) {
            return Doubt::undecided(format!(
                "its lines are true, but it does not end in {}",
                self.goal
            ));
        }
        Ok(Mark::right("Right: every line is true, and they end in what was to be shown."))
    }
}
