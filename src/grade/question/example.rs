//! Give an example that has some properties and lacks others.

use super::properties::follows;
use super::{Made, Marker, Setup, saying};
use crate::claim::Claim;
use crate::expr::Kind;
use crate::grade::judge::{Judge, Tested, all};
use crate::grade::key::Refusal;
use crate::grade::mark::{Doubt, Mark, Marked};
use crate::grade::typing::unwrapped;
use crate::statement::Statement;
use crate::syntax::is_variable_name;

struct Example {
    noun: String,
    /// Each property, and whether it must hold.
    demands: Vec<(Claim, bool)>,
}

pub fn read(setup: &mut Setup) -> Made {
    let noun = setup.fields.text("of")?.map_or("function".into(), |noun| noun.to_lowercase());
    let specimen = match noun.as_str() {
        "function" => "x",
        "set" => "{ x : x >= 0 }",
        "problem" => "minimize x",
        _ => return Err(format!("`of` is `function`, `set` or `problem`, not `{noun}`").into()),
    };
    let (holds, fails) = (setup.fields.claims("holds")?, setup.fields.claims("fails")?);
    if holds.is_empty() && fails.is_empty() {
        return Err("`holds` or `fails` must list a property".into());
    }
    let specimen = Statement::parse(specimen).map_err(|error| error.to_string())?;
    for &claim in holds.iter().chain(&fails) {
        specimen.check_claim_applies(claim).map_err(|error| error.to_string())?;
    }
    if let Some(claim) = fails.iter().find(|&&claim| follows(&holds, claim)) {
        return Err(Refusal::false_key(
            format!("there is no such {noun}: what must hold implies `{claim}`"),
            None,
        ));
    }
    if setup.answer.is_none() {
        setup.trusted.push(format!(
            "The key has no `answer`, so that there is such a {noun} is taken on trust."
        ));
    }
    let demands =
        holds.iter().map(|&claim| (claim, true)).chain(fails.iter().map(|&claim| (claim, false)));
    Ok(Box::new(Example { noun, demands: demands.collect() }))
}

impl Marker for Example {
    fn mark(&self, answer: &str, judge: &Judge) -> Marked {
        let answer = unwrapped(answer);
        // `y = x^3` is a function here, and not a relation.
        let value = answer.split_once('=').filter(|(name, _)| ["y", "f"].contains(&name.trim()));
        let statement = Statement::parse(value.map_or(answer, |(_, value)| value))?;
        if statement.body.noun() != self.noun {
            return Doubt::unread(format!(
                "it reads as a {}, not as a {}",
                statement.body.noun(),
                self.noun
            ));
        }
        if statement.variables.is_empty() || !statement.functions.is_empty() {
            return Doubt::unread("an example needs a variable, and a formula for each function");
        }
        statement.check_domain()?;
        // Prose such as `idk` reads as a variable.
        if statement.assumed.variables
            && !statement.variables.iter().all(|x| is_variable_name(&x.name))
        {
            return Doubt::unread("it does not say what its variable is");
        }
        // A parameter leaves open which example is meant: `a*x^2` is always convex or concave.
        let has_parameters = statement.parameters.iter().any(|symbol| symbol.kind != Kind::Size);

        let mut grounds = Vec::new();
        let test = |&(claim, must_hold): &(Claim, bool)| {
            statement.check_claim_applies(claim)?;
            let ruling = judge.rule(&statement, claim);
            grounds.push(ruling.clone());
            match ruling.holds()? {
                false if has_parameters => {
                    Doubt::undecided(format!("it is not {claim} for some value of its parameters"))
                }
                holds if holds == must_hold => Ok(Tested::Holds(None)),
                _ => Ok(Tested::Fails(ruling)),
            }
        };
        Ok(match all(self.demands.iter().map(test))? {
            Tested::Holds(_) => {
                Mark::right(format!("Right: your {} is such an example.", self.noun)).by(grounds)
            }
            Tested::Fails(ruling) => Mark::wrong(format!(
                "In your example, {}.",
                saying(&statement, ruling.claim, ruling.holds()?)
            ))
            .by([ruling]),
        })
    }
}
