//! Answers as JSON objects.

use serde_json::{Map, Value, json};

use super::reading::assumptions;
use crate::certificate::FORMAT;
use crate::claim::Claim;
use crate::decide::Verdict;
use crate::error::Error;
use crate::hints::Hint;
use crate::statement::Statement;
use crate::survey::Survey;

/// An object under construction, whose fields keep their order.
#[derive(Default)]
pub(crate) struct Answer(Map<String, Value>);

impl Answer {
    pub fn with(mut self, field: &str, value: impl Into<Value>) -> Self {
        self.0.insert(field.into(), value.into());
        self
    }

    pub fn with_verdict(self, verdict: &Verdict) -> Self {
        let answer = self.with("verdict", verdict.name());
        match verdict {
            Verdict::Proved(proof) => answer.with("proof", json!(proof)),
            Verdict::Refuted(witness) => answer.with("witness", json!(witness)),
            Verdict::Unknown(reason) => answer.with("reason", reason.as_str()),
        }
    }

    pub fn with_error(self, error: &Error) -> Self {
        let answer = self.with("verdict", "error").with("message", error.to_string());
        match error.span() {
            Some(span) => answer.with("span", [span.start, span.end]),
            None => answer,
        }
    }

    pub fn with_reading(self, statement: &Statement) -> Self {
        self.with("reading", statement.to_string())
            .with("assumed", assumptions(statement))
            .with("format", FORMAT)
    }

    /// Every claim of the survey. One that another settles names that one, and has no certificate.
    pub fn with_survey(self, survey: &Survey) -> Self {
        let property = |&claim: &Claim| {
            let (answer, source) =
                (Self::default().with("claim", claim.name()), survey.source(claim)?);
            Some(if source.claim == claim {
                answer.with_verdict(&source.verdict)
            } else {
                answer
                    .with("verdict", source.verdict.name())
                    .with("implied_by", source.claim.name())
            })
        };
        self.with("properties", survey.claims.iter().filter_map(property).collect::<Vec<_>>())
    }

    pub fn with_hints(self, hints: &[Hint]) -> Self {
        let hint = |hint: &Hint| json!({"text": hint.text, "proof": hint.proof});
        self.with("hints", hints.iter().map(hint).collect::<Vec<_>>())
    }

    /// The object on one line, with its line break.
    pub fn into_line(self) -> String {
        format!("{}\n", Value::from(self))
    }
}

impl From<Answer> for Value {
    fn from(answer: Answer) -> Self {
        Self::Object(answer.0)
    }
}
