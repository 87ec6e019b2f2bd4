//! The fields of one table of a key, whose names may be in any letter case.

use std::collections::BTreeMap;
use std::str::FromStr;

use toml::Value;

use crate::claim::Claim;
use crate::statement::Statement;

/// Each field is taken once, and what nobody takes is an error.
pub struct Fields {
    left: BTreeMap<String, Value>,
    asked: Vec<&'static str>,
}

impl Fields {
    pub fn new(table: toml::Table) -> Result<Self, String> {
        let mut left = BTreeMap::new();
        for (name, value) in table {
            if left.insert(name.trim().to_lowercase(), value).is_some() {
                return Err(format!("`{name}` is given twice"));
            }
        }
        Ok(Self { left, asked: Vec::new() })
    }

    pub fn take(&mut self, name: &'static str) -> Option<Value> {
        self.asked.push(name);
        self.left.remove(name)
    }

    pub fn peek(&self, name: &str) -> Option<&str> {
        self.left.get(name)?.as_str()
    }

    /// A string, a number or a truth value as text; a list with commas between its items.
    pub fn text(&mut self, name: &'static str) -> Result<Option<String>, String> {
        self.take(name).map(|value| as_text(name, value)).transpose()
    }

    pub fn required(&mut self, name: &'static str) -> Result<String, String> {
        self.text(name)?.ok_or_else(|| {
            let is_near = |other: &&String| strsim::damerau_levenshtein(other, name) <= 2;
            match self.left.keys().find(is_near) {
                Some(other) => format!("`{name}` is missing; is `{other}` meant for it?"),
                None => format!("`{name}` is missing"),
            }
        })
    }

    pub fn statement(&mut self) -> Result<Statement, String> {
        let source = self.required("statement")?;
        let statement =
            Statement::parse(&source).and_then(|read| read.check_domain().map(|()| read));
        statement.map_err(|error| format!("the statement cannot be read: {error}"))
    }

    /// The statement, and the claim that is asked of it.
    pub fn claimed(&mut self) -> Result<(Statement, Claim), String> {
        let (statement, claim) = (self.statement()?, self.required("claim")?.parse()?);
        statement.check_claim_applies(claim).map_err(|error| error.to_string())?;
        Ok((statement, claim))
    }

    pub fn claims(&mut self, name: &'static str) -> Result<Vec<Claim>, String> {
        let text = self.text(name)?.unwrap_or_default();
        text.split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(Claim::from_str)
            .collect()
    }

    pub fn finish(self) -> Result<(), String> {
        match self.left.keys().next() {
            Some(name) => Err(format!(
                "`{name}` is not a field here; the fields are {}",
                self.asked.join(", ")
            )),
            None => Ok(()),
        }
    }
}

fn as_text(name: &str, value: Value) -> Result<String, String> {
    match value {
        // Between double quotes, TOML reads the start of `\frac` or `\times` as an escape.
        Value::String(text)
            if text.contains(['\u{8}', '\u{c}', '\u{1b}'])
                || text.contains("\times")
                || text.contains("\top") =>
        {
            Err(format!("`{name}` has a control character; put LaTeX between single quotes"))
        }
        Value::String(text) => Ok(text.trim().into()),
        Value::Integer(number) => Ok(number.to_string()),
        Value::Float(number) => Ok(number.to_string()),
        Value::Boolean(truth) => Ok(truth.to_string()),
        Value::Array(items) if items.is_empty() && name == "answer" => Ok("none".into()),
        Value::Array(items) if items.iter().all(Value::is_str) => {
            let items: Result<Vec<String>, String> =
                items.into_iter().map(|item| as_text(name, item)).collect();
            Ok(items?.join(", "))
        }
        _ => Err(format!("`{name}` must be text in quotes")),
    }
}
