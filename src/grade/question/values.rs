//! The points of a counterexample, as a student types them.

use crate::algebra::normalize;
use crate::atoms::natural_domain;
use crate::certificate::{Assignment, Value};
use crate::error::excerpt;
use crate::expr::{Dim, Kind, Symbol};
use crate::grade::mark::Doubt;
use crate::grade::typing::{enclosed, labelled, split, unwrapped};
use crate::numeric::Rational;
use crate::statement::{Body, Statement};
use crate::syntax::GREEK;

const SEPARATORS: &[&str] = &[",", ";", "\n", " and ", " with ", " for "];
const LEADS: &[&str] = &["take ", "let ", "at ", "and ", "with ", "points ", "point "];
const WEIGHTS: &[&str] =
    &["theta", "θ", "\\theta", "t", "lambda", "λ", "\\lambda", "alpha", "α", "\\alpha"];

#[derive(Default)]
pub struct Values {
    pub points: Vec<Assignment>,
    pub parameters: Assignment,
    pub theta: Option<Rational>,
    pub direction: Option<Vec<Rational>>,
}

/// A number, or a list in brackets.
#[derive(Clone)]
enum Nest {
    Number(Rational),
    List(Vec<Nest>),
}

impl Nest {
    fn read(text: &str) -> Result<Self, Doubt> {
        let list = |parts: Vec<&str>| {
            parts.into_iter().map(Self::read).collect::<Result<_, _>>().map(Self::List)
        };
        let Some(inside) = enclosed(unwrapped(text)) else {
            return number(unwrapped(text)).map(Self::Number);
        };
        let entries = |row: &str| match split(row, &[","]) {
            // As in MATLAB, where `[1 -1]` has two entries.
            one if one.len() == 1 && split(row, &[" "]).iter().all(|part| number(part).is_ok()) => {
                list(split(row, &[" "]))
            }
            parts => list(parts),
        };
        match split(inside, &[";"])[..] {
            [row] => entries(row),
            ref rows => {
                rows.iter().map(|row| entries(row)).collect::<Result<_, _>>().map(Self::List)
            }
        }
    }

    fn numbers(&self) -> Vec<Rational> {
        match self {
            Self::Number(value) => vec![value.clone()],
            Self::List(items) => items.iter().flat_map(Self::numbers).collect(),
        }
    }

    fn value_of(&self, symbol: &Symbol) -> Value {
        match (self, &self.numbers()[..]) {
            (_, [only]) if symbol.shape.is_scalar() => Value::Scalar(only.clone()),
            (Self::List(rows), _) if !symbol.shape.is_vector() => {
                Value::Matrix(rows.iter().map(Self::numbers).collect())
            }
            (_, numbers) => Value::Vector(numbers.to_vec()),
        }
    }
}

fn number(text: &str) -> Result<Rational, Doubt> {
    let value = match Statement::parse(text).map(|statement| statement.body) {
        Ok(Body::Function(value)) if natural_domain(&value).is_empty() => {
            normalize(&value).as_number().cloned()
        }
        _ => None,
    };
    value.ok_or_else(|| {
        Doubt::Unread(format!("`{}` is not a whole number, a fraction or a decimal", excerpt(text)))
    })
}

impl Values {
    /// Items such as `x = 1`, `a = (1, -1)`, `(1, -1)` and `theta = 1/3`, in any order.
    pub fn read(answer: &str, statement: &Statement) -> Result<Self, Doubt> {
        let mut values = Self::default();
        // Two points may stand side by side.
        let sentence = unwrapped(answer).replace(") (", "), (");
        let items = split(&sentence, SEPARATORS);
        let is_on_line = matches!(&statement.variables[..], [only] if only.shape.is_scalar());
        let pair = enclosed(&sentence).filter(|_| is_on_line).map(|inside| split(inside, &[","]));
        for item in pair.unwrap_or(items) {
            let item =
                LEADS.iter().fold(item, |item, lead| match item.split_at_checked(lead.len()) {
                    Some((start, rest)) if start.eq_ignore_ascii_case(lead) => rest,
                    _ => item,
                });
            let (name, text) = labelled(unwrapped(item)).unwrap_or(("", item));
            values.add(name, Nest::read(text)?, statement)?;
        }
        values.infer_sizes(statement);
        Ok(values)
    }

    fn add(&mut self, name: &str, nest: Nest, statement: &Statement) -> Result<(), Doubt> {
        let greek = GREEK.iter().find(|(letter, _)| name.chars().eq([*letter]));
        let spelled = greek.map_or(name.trim_start_matches('\\'), |(_, spelled)| spelled);
        let fits = |symbol: &&Symbol| {
            *symbol.name == *spelled && (!symbol.shape.is_scalar() || nest.numbers().len() == 1)
        };
        let is_repeated = if let Some(symbol) = statement.parameters.iter().find(fits) {
            self.parameters.insert(spelled.into(), nest.value_of(symbol)).is_some()
        } else if let Some(symbol) = statement.variables.iter().find(fits) {
            match self.points.iter_mut().find(|point| !point.contains_key(spelled)) {
                Some(point) => drop(point.insert(spelled.into(), nest.value_of(symbol))),
                None => self.points.push([(spelled.into(), nest.value_of(symbol))].into()),
            }
            false
        } else if let (true, Nest::Number(theta)) =
            (WEIGHTS.contains(&name.to_lowercase().as_str()), &nest)
        {
            self.theta.replace(theta.clone()).is_some()
        } else if name.eq_ignore_ascii_case("direction") {
            self.direction.replace(nest.numbers()).is_some()
        } else {
            self.points.push(whole_point(nest, &statement.variables)?);
            false
        };
        if is_repeated { Doubt::unread(format!("it has two values for `{name}`")) } else { Ok(()) }
    }

    /// A size that is not given is that of the first value which has it.
    fn infer_sizes(&mut self, statement: &Statement) {
        for size in statement.parameters.iter().filter(|symbol| symbol.kind == Kind::Size) {
            let count = |symbol: &Symbol| {
                let value = self
                    .points
                    .iter()
                    .chain([&self.parameters])
                    .find_map(|given| given.get(&*symbol.name))?;
                let counts = match value {
                    Value::Matrix(rows) => [rows.len(), rows.first()?.len()],
                    _ => [value.entries().len(); 2],
                };
                let dims = [&symbol.shape.rows, &symbol.shape.cols];
                dims.iter().position(|dim| **dim == Dim::named(&size.name)).map(|axis| counts[axis])
            };
            if let Some(count) =
                statement.variables.iter().chain(&statement.parameters).find_map(count)
            {
                self.parameters
                    .entry(size.name.to_string())
                    .or_insert(Value::Scalar((count as i64).into()));
            }
        }
    }
}

/// A value for each variable, in their order.
fn whole_point(nest: Nest, variables: &[Symbol]) -> Result<Assignment, Doubt> {
    let parts = match nest {
        _ if variables.len() == 1 => vec![nest],
        Nest::List(parts) if parts.len() == variables.len() => parts,
        _ => {
            let names: Vec<&str> = variables.iter().map(|symbol| &*symbol.name).collect();
            return Doubt::unread(format!(
                "a point needs a value for each of ({})",
                names.join(", ")
            ));
        }
    };
    Ok(variables
        .iter()
        .zip(parts)
        .map(|(symbol, part)| (symbol.name.to_string(), part.value_of(symbol)))
        .collect())
}
