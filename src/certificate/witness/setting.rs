//! A witness's names and values, checked against what the statement declares.

use super::{Assignment, Value, Witness};
use crate::eval::{
    Context, Evaluator, Matrix, Precision, Sizes, StandIn, StandIns, Truth, dims_at,
};
use crate::expr::{Dim, Kind, Symbol};
use crate::numeric::{Rational, Real};
use crate::statement::{Body, Statement, UnnamedFunction};

const LARGEST_SIZE: i64 = 100_000;

/// The values of a list of symbols, in its order.
pub type Values<T> = Vec<Matrix<T>>;

/// Everything in a witness but its evidence's own numbers.
pub struct Setting {
    pub sizes: Sizes,
    pub parameters: Values<Rational>,
    pub stand_ins: StandIns,
    /// The variables' values at each of the witness's points.
    pub points: Vec<Values<Rational>>,
}

impl Setting {
    pub fn read(statement: &Statement, witness: &Witness) -> Result<Self, String> {
        let sizes = read_sizes(statement, &witness.parameters)?;
        let parameters = read_values(&statement.parameters, &witness.parameters, &sizes)?;
        let point = |point| read_values(&statement.variables, point, &sizes);
        let points = witness.evidence.points().into_iter().map(point).collect::<Result<_, _>>()?;

        let is_unnamed = |name: &str| statement.functions.iter().any(|f| *f.name == *name);
        if let Some(name) = witness.functions.keys().find(|name| !is_unnamed(name)) {
            return Err(format!("the statement has no unnamed function `{name}`"));
        }
        let mut stand_ins = StandIns::new();
        for function in &statement.functions {
            let name = &function.name;
            let text = witness.functions.get(&**name);
            let text = text.ok_or_else(|| format!("no function is given for `{name}`"))?;
            let stand_in = read_stand_in(function, text, &sizes)
                .map_err(|cause| format!("`{text}` cannot stand for `{name}`: {cause}"))?;
            stand_ins.insert(name.clone(), stand_in);
        }
        Ok(Self { sizes, parameters, stand_ins, points })
    }
}

fn read_sizes(statement: &Statement, given: &Assignment) -> Result<Sizes, String> {
    let size = |symbol: &Symbol| {
        let name = &symbol.name;
        let whole = match given.get(&**name) {
            Some(Value::Scalar(value)) => value.to_i64(),
            _ => None,
        };
        match whole {
            Some(size @ 1..=LARGEST_SIZE) => Ok((name.clone(), size as usize)),
            _ => Err(format!("the size `{name}` must be an integer from 1 to {LARGEST_SIZE}")),
        }
    };
    statement.parameters.iter().filter(|symbol| symbol.kind == Kind::Size).map(size).collect()
}

fn read_values(
    symbols: &[Symbol],
    given: &Assignment,
    sizes: &Sizes,
) -> Result<Values<Rational>, String> {
    let read = |symbol: &Symbol| {
        let name = &symbol.name;
        let value = given.get(&**name).ok_or_else(|| format!("no value is given for `{name}`"))?;
        read_value(symbol, value, sizes).map_err(|need| format!("`{name}` must {need}"))
    };
    let values = symbols.iter().map(read).collect::<Result<Values<_>, _>>()?;
    let is_extra = |name: &&String| symbols.iter().all(|symbol| *symbol.name != ***name);
    match (given.len() > symbols.len()).then(|| given.keys().find(is_extra)).flatten() {
        Some(name) => Err(format!("a value is given for `{name}`, which does not belong there")),
        None => Ok(values),
    }
}

/// The error completes "it must".
fn read_value(symbol: &Symbol, value: &Value, sizes: &Sizes) -> Result<Matrix<Rational>, String> {
    let (rows, cols) = dims_at(&symbol.shape, sizes).ok_or("have a usable shape at these sizes")?;
    let entries = match value {
        Value::Scalar(entry) => vec![entry.clone()],
        Value::Vector(entries) if rows == 1 || cols == 1 => entries.clone(),
        Value::Matrix(lines) if lines.iter().all(|line| line.len() == cols) => lines.concat(),
        _ => Vec::new(),
    };
    if entries.len() != rows * cols {
        return Err(format!("be {rows} by {cols}"));
    }
    let matrix = Matrix { rows, cols, entries };
    match symbol.kind {
        Kind::Symmetric if matrix != matrix.transposed() => Err("be symmetric".into()),
        Kind::Integer | Kind::Size if !matrix.entries.iter().all(Rational::is_integer) => {
            Err("be an integer".into())
        }
        _ => Ok(matrix),
    }
}

fn read_stand_in(function: &UnnamedFunction, text: &str, at: &Sizes) -> Result<StandIn, String> {
    let parsed = Statement::parse(text).map_err(|error| error.to_string())?;
    let body = match &parsed.body {
        Body::Function(body) if body.is_scalar() && parsed.functions.is_empty() => body.clone(),
        _ => return Err("it is not a concrete function with a scalar value".into()),
    };
    if parsed.parameters.iter().any(|symbol| symbol.kind != Kind::Size) {
        return Err("it has parameters".into());
    }
    if parsed.variables.len() != function.arguments.len() {
        return Err(format!("it must take {} arguments", function.arguments.len()));
    }

    let misfit = "its arguments have other shapes";
    let mut sizes = Sizes::new();
    let mut whole_space = Vec::new();
    for (own, used) in parsed.variables.iter().zip(&function.arguments) {
        let (rows, cols) = dims_at(&used.shape, at).ok_or(misfit)?;
        for (dim, count) in [(&own.shape.rows, rows), (&own.shape.cols, cols)] {
            let named = parsed.parameters.iter().find(|size| Dim::named(&size.name) == *dim);
            if let Some(size) = named {
                sizes.entry(size.name.clone()).or_insert(count);
            }
        }
        if own.kind != Kind::Real || dims_at(&own.shape, &sizes) != Some((rows, cols)) {
            return Err(misfit.into());
        }
        whole_space.push(Matrix::from_fn(rows, cols, |_, _| Real::UNKNOWN));
    }

    let no_stand_ins = StandIns::new();
    let context = Context::new(Precision::FIRST, &no_stand_ins);
    let mut evaluator = Evaluator::new(&context, &sizes);
    parsed.variables.iter().zip(whole_space).for_each(|(symbol, all)| evaluator.bind(symbol, all));
    let is_free = parsed.conditions.iter().all(|c| evaluator.satisfies(c) == Truth::True);
    if !is_free || evaluator.value(&body).is_err() || evaluator.take_doubt() {
        return Err("it is not plainly defined everywhere".into());
    }
    Ok(StandIn { arguments: parsed.variables, body, sizes })
}
