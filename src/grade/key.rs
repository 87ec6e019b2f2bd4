//! An answer key: read, and verified before anything is marked.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use rayon::prelude::*;
use toml::Value;

use super::check_version;
use super::fields::Fields;
use super::judge::{Judge, Ruling};
use super::mark::{Doubt, Mark, Marked};
use super::points::Points;
use super::question::{self, Marker, OtherOrder, Setup};
use super::typing::{composed, folded};

/// Characters in an answer. It bounds the work that one answer can cause.
const LONGEST_ANSWER: usize = 2000;

pub struct Key {
    pub(super) title: String,
    pub(super) questions: Vec<Question>,
}

pub(super) struct Question {
    pub id: String,
    pub points: Points,
    pub prompt: String,
    /// The key's statement as it was typed, if there is one.
    pub source: String,
    /// What could not be verified, in whole sentences.
    pub trusted: Vec<String>,
    marker: Box<dyn Marker>,
    other_order: Option<OtherOrder>,
    /// The key's own answer, which earns the points even where it cannot be decided.
    model: Option<String>,
}

/// Why a key cannot be used.
pub struct Refusal {
    pub message: String,
    /// Whether the key is well formed, and says something false.
    pub is_false: bool,
    pub grounds: Vec<Arc<Ruling>>,
}

impl Refusal {
    pub(super) fn false_key(
        message: impl Into<String>,
        grounds: impl IntoIterator<Item = Arc<Ruling>>,
    ) -> Self {
        Self { message: message.into(), is_false: true, grounds: grounds.into_iter().collect() }
    }
}

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Self { message, is_false: false, grounds: Vec::new() }
    }
}

impl From<&str> for Refusal {
    fn from(message: &str) -> Self {
        message.to_string().into()
    }
}

impl Key {
    /// The key, or all that is wrong with it.
    pub fn read(text: &str, judge: &Judge) -> Result<Self, Vec<Refusal>> {
        let (title, tables) = outline(text).map_err(|message| vec![message.into()])?;
        let read = |(position, table): (usize, toml::Table)| {
            let mut name = format!("number {}", position + 1);
            let question = Fields::new(table).map_err(Refusal::from).and_then(|mut fields| {
                name = fields.required("id")?;
                Question::read(name.clone(), fields, judge)
            });
            question.map_err(|refusal| Refusal {
                message: format!("question {name}: {}", refusal.message),
                ..refusal
            })
        };
        let outcomes: Vec<_> = tables.into_par_iter().enumerate().map(read).collect();

        let (mut questions, mut refusals) = (Vec::<Question>::new(), Vec::new());
        for outcome in outcomes {
            match outcome {
                Ok(new) if questions.iter().any(|old| folded(&old.id) == folded(&new.id)) => {
                    refusals.push(format!("two questions have the id {}", new.id).into());
                }
                Ok(question) => questions.push(question),
                Err(refusal) => refusals.push(refusal),
            }
        }
        if refusals.is_empty() { Ok(Self { title, questions }) } else { Err(refusals) }
    }

    /// Each question's id, and what of it was taken on trust.
    pub fn trust(&self) -> impl Iterator<Item = (&str, &[String])> {
        self.questions.iter().map(|question| (question.id.as_str(), question.trusted.as_slice()))
    }

    /// The position of the question with this id, in any letter case.
    pub(super) fn find(&self, id: &str) -> Option<usize> {
        let id = folded(id);
        self.questions.iter().position(|question| folded(&question.id) == id)
    }

    pub(super) fn total(&self) -> Points {
        self.questions.iter().map(|question| question.points).sum()
    }
}

/// The title, and a table for each question.
fn outline(text: &str) -> Result<(String, Vec<toml::Table>), String> {
    // As a word processor or an old editor leaves it.
    let text = composed(text).replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ");
    let table =
        text.parse::<toml::Table>().map_err(|error| error.to_string().trim_end().to_string())?;
    let mut fields = Fields::new(table)?;
    fields.text("version")?.as_deref().map_or(Ok(()), check_version)?;
    let title = fields.text("title")?.unwrap_or_else(|| "Homework".into());
    let questions = fields.take("question");
    fields.finish()?;
    let tables = match questions {
        Some(Value::Array(items)) => items.iter().map(|item| item.as_table().cloned()).collect(),
        _ => None,
    };
    let tables = tables.filter(|tables: &Vec<_>| !tables.is_empty());
    Ok((title, tables.ok_or("it has no questions; each starts with a line `[[question]]`")?))
}

impl Question {
    fn read(id: String, mut fields: Fields, judge: &Judge) -> Result<Self, Refusal> {
        if ["", "student", "total", "review"].contains(&folded(&id).as_str()) {
            return Err("an id cannot be empty, or one of the gradebook's own columns".into());
        }
        let points = fields.text("points")?.map_or(Ok(Points::ONE), |text| text.parse())?;
        let prompt = fields.text("prompt")?.unwrap_or_default();
        let model = fields.text("answer")?;
        let source = fields.peek("statement").unwrap_or_default().into();
        let mut setup = Setup {
            fields,
            judge,
            answer: model.as_deref(),
            trusted: Vec::new(),
            other_order: None,
        };
        let marker = question::read(&mut setup)?;
        let Setup { fields, mut trusted, other_order, .. } = setup;
        fields.finish()?;

        // The key's own answer must earn every point.
        match model.as_deref().map(|answer| marker.mark(answer, judge)) {
            Some(Ok(Mark { share: ..1.0, comment, grounds })) => {
                return Err(Refusal::false_key(
                    format!("the key's answer is not right. {comment}"),
                    grounds,
                ));
            }
            Some(Err(Doubt::Unread(cause))) => {
                return Err(format!("the answer cannot be read: {cause}").into());
            }
            Some(Err(Doubt::Undecided(cause))) => {
                trusted.push(format!("The key's answer is taken on trust: {cause}."))
            }
            _ => {}
        }
        Ok(Self { id, points, prompt, source, trusted, marker, other_order, model })
    }

    pub fn mark(&self, answer: &str, judge: &Judge) -> Marked {
        if answer.is_empty() {
            return Ok(Mark::wrong("No answer was given."));
        }
        if answer.chars().count() > LONGEST_ANSWER {
            return Doubt::unread(format!("it is longer than {LONGEST_ANSWER} characters"));
        }
        let mark = || match (self.marker.mark(answer, judge), &self.other_order) {
            (marked, Some(other)) => other.reconsider(marked, answer, judge),
            (marked, None) => marked,
        };
        match panic::catch_unwind(AssertUnwindSafe(mark)) {
            Ok(Err(_)) if self.model.as_deref() == Some(answer) => {
                Ok(Mark::right("This is the key's own answer."))
            }
            Ok(marked) => marked,
            Err(_) => {
                Doubt::undecided("an internal fault stopped the work, and is worth reporting")
            }
        }
    }
}
