//! Does the statement have the property?

use std::sync::Arc;

use super::properties::assertions;
use super::{Made, Marker, Setup, if_decided, in_key, saying};
use crate::claim::Claim;
use crate::grade::judge::{Judge, Ruling};
use crate::grade::mark::{Doubt, Mark, Marked};
use crate::grade::typing::folded;

const YES: &[&str] = &["yes", "y", "true", "t", "1", "1.0", "yes it is", "it is", "✓", "✔"];
const NO: &[&str] = &["no", "n", "false", "f", "0", "0.0", "no it is not", "it is not", "✗", "✘"];

struct YesNo {
    ruling: Arc<Ruling>,
    holds: bool,
}

pub fn read(setup: &mut Setup) -> Made {
    let (statement, claim) = setup.fields.claimed()?;
    let ruling = setup.judge.rule(&statement, claim);
    let holds = match ruling.truth() {
        Some(holds) => holds,
        None => {
            let answer =
                setup.answer_on_trust(&format!("whether {}", saying(&statement, claim, true)))?;
            meaning(answer, claim).map_err(in_key)?
        }
    };
    Ok(Box::new(YesNo { ruling, holds }))
}

/// `yes`, `No.`, `not convex` or `yes, it is convex`. Anything more might qualify the answer.
fn meaning(answer: &str, claim: Claim) -> Result<bool, Doubt> {
    let plain = |text: &str| {
        let words = folded(&text.replace(['.', '!', '"', '\''], " "));
        let is_among =
            |list: &[&str]| list.contains(&words.as_str()) || list.contains(&text.trim());
        let asserted = || {
            assertions(text)
                .ok()
                .filter(|all| all.len() == 1 && all[0].0 == claim)
                .map(|all| all[0].1)
        };
        if is_among(YES) || is_among(NO) { Some(is_among(YES)) } else { asserted() }
    };
    let both = || {
        let (first, second) = answer.split_once([',', ':', ';'])?;
        plain(first).filter(|&meaning| plain(second) == Some(meaning))
    };
    plain(answer).or_else(both).ok_or(Doubt::Unread("it is not a plain yes or no".into()))
}

impl Marker for YesNo {
    fn mark(&self, answer: &str, _: &Judge) -> Marked {
        let Ruling { statement, claim, .. } = &*self.ruling;
        let source = if self.ruling.truth().is_some() { "" } else { ", according to the key" };
        let fact = format!("{}{source}.", saying(statement, *claim, self.holds));
        let mark = match meaning(answer, *claim)? == self.holds {
            true => Mark::right(format!("Right: {fact}")),
            false => Mark::wrong(format!("In fact {fact}")),
        };
        Ok(mark.by(if_decided(&self.ruling)))
    }
}
