//! Numbers and arrays in a witness's JSON form.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value as Json;

use super::Value;
use crate::numeric::Rational;

/// Reading a number takes time that grows with the square of its length.
const LONGEST_NUMBER: usize = 2400;

fn number(json: &Json) -> Result<Rational, String> {
    match (json.as_str(), json.as_i64()) {
        (Some(text), _) if text.len() <= LONGEST_NUMBER => text.parse(),
        (Some(_), _) => Err(format!("a number is longer than {LONGEST_NUMBER} characters")),
        (_, Some(whole)) => Ok(whole.into()),
        _ => Err("a number must be an exact rational in a string, such as \"-3/4\"".into()),
    }
}

fn list(json: &Json) -> Result<Vec<Rational>, String> {
    json.as_array().ok_or("each row of a matrix must be a list")?.iter().map(number).collect()
}

impl Serialize for Rational {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Rational {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        number(&Json::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = Json::deserialize(deserializer)?;
        let value = match json.as_array() {
            Some(rows) if rows.first().is_some_and(Json::is_array) => {
                rows.iter().map(list).collect::<Result<_, _>>().map(Self::Matrix)
            }
            Some(_) => list(&json).map(Self::Vector),
            None => number(&json).map(Self::Scalar),
        };
        value.map_err(D::Error::custom)
    }
}
