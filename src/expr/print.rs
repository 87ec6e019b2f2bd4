//! Expressions as text that the reader accepts.
//!
//! `{}` writes what a person would, with the same meaning: `x - 2*y`, `x^2/y`, `sqrt(x)`.
//! `{:#}` keeps the structure, so that what was read reads back to an equal expression.

use std::fmt::{self, Write};

use super::decimal::{decimal, is_plain_fraction};
use super::{Binder, Dim, Expr, Func, Kind, Op, Rel, Shape, Symbol};
use crate::numeric::Rational;

/// How tightly text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Or,
    And,
    Relation,
    Sum,
    Negation,
    Product,
    Power,
    Atom,
}

struct Text {
    text: String,
    level: Level,
}

impl Text {
    fn new(level: Level, text: impl Into<String>) -> Self {
        Self { text: text.into(), level }
    }

    /// The text, in brackets if it is looser than `level`.
    fn at(self, level: Level) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text }
    }

    fn negated(self) -> Self {
        Self::new(Level::Negation, format!("-{}", self.at(Level::Product)))
    }
}

#[derive(Clone, Copy)]
struct Printer {
    exact: bool,
    /// Whether `I` is free to mean the identity.
    has_identity: bool,
    /// Whether a neighbour tells the size of an identity matrix here.
    sized: bool,
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let exact = f.alternate();
        let is_named_i = |expr: &Expr| expr.as_symbol().is_some_and(|symbol| &*symbol.name == "I");
        let printer =
            Printer { exact, has_identity: !exact && !self.any(&is_named_i), sized: false };
        f.write_str(&printer.print(self).text)
    }
}

impl Symbol {
    /// The clause that declares it, such as `x in R^n`.
    pub fn declaration(&self) -> String {
        match self.kind {
            Kind::Integer if !self.shape.is_scalar() => {
                format!("{0} in {1}, {0} is integer", self.name, self.shape)
            }
            _ => format!("{} in {}", self.name, self.space()),
        }
    }

    /// The set of all values of its kind and shape, such as `S^n`.
    pub fn space(&self) -> String {
        match self.kind {
            Kind::Real => self.shape.to_string(),
            Kind::Symmetric => format!("S{}", superscript(&self.shape.rows)),
            Kind::Integer | Kind::Size => "Z".into(),
        }
    }
}

impl Rel {
    pub fn sign(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Equal => "==",
            Self::Unequal => "!=",
            Self::AtLeast => ">=",
            Self::Greater => ">",
            Self::Semidefinite => ">>",
            Self::Definite => ">>>",
        }
    }
}

/// `^n` or `^(n + 1)`.
fn superscript(dim: &Dim) -> String {
    let text = dim.to_string();
    if text.contains([' ', '*']) { format!("^({text})") } else { format!("^{text}") }
}

impl Printer {
    fn print(self, expr: &Expr) -> Text {
        let args = expr.args();
        let inner = Self { sized: self.is_sized(expr), ..self };
        let atom = |text: String| Text::new(Level::Atom, text);
        match expr.op() {
            Op::Number(value) => self.number(value),
            Op::Pi => atom("pi".into()),
            Op::Infinity => atom("inf".into()),
            Op::Symbol(symbol) => atom(symbol.name.to_string()),
            Op::Identity if self.sized && self.has_identity => atom("I".into()),
            Op::Identity => atom(format!("eye({})", expr.shape().rows)),
            Op::Fill => inner.fill(&args[0], expr.shape()),
            Op::Add => inner.sum(args),
            Op::Neg => inner.print(&args[0]).negated(),
            Op::Mul if self.exact => inner.factors(args),
            Op::Mul => inner.fraction(args),
            Op::Pow if !self.exact && reciprocal(expr).is_some() => {
                inner.fraction(std::slice::from_ref(expr))
            }
            Op::Div => {
                inner.quotient(inner.print(&args[0]), inner.print(&args[1]), args[1].is_scalar())
            }
            Op::Pow | Op::MatPow => inner.power(expr),
            Op::MatMul => inner.matrix_product(args),
            Op::Transpose => atom(format!("{}'", inner.print(&args[0]).at(Level::Atom))),
            Op::Index => atom(format!(
                "{}[{}]",
                inner.print(&args[0]).at(Level::Atom),
                inner.list(&args[1..])
            )),
            Op::Slice => atom(inner.slice(expr)),
            Op::Blocks { per_row } => atom(inner.blocks(args, *per_row)),
            Op::Call(func) => atom(inner.call(*func, args)),
            Op::Unnamed(name) => atom(format!("{name}({})", inner.list(args))),
            Op::Bind(binder) => atom(inner.binder(*binder, expr)),
            Op::Piecewise => atom(format!("piecewise({})", inner.list(args))),
            Op::Rel(rel) => Text::new(Level::Relation, inner.relation(*rel, &args[0], &args[1])),
            Op::And => Text::new(Level::And, inner.joined(args, " and ", Level::Relation)),
            Op::Or => Text::new(Level::Or, inner.joined(args, " or ", Level::And)),
            Op::Not => {
                Text::new(Level::Relation, format!("not {}", inner.print(&args[0]).at(Level::Atom)))
            }
            Op::Defined => {
                let word = if matches!(args[0].op(), Op::Bind(_)) { "finite" } else { "defined" };
                Text::new(Level::Relation, format!("{} is {word}", inner.print(&args[0]).text))
            }
        }
    }

    /// Whether the size of an identity among the arguments can be told from the rest.
    fn is_sized(self, expr: &Expr) -> bool {
        fn shows_size(expr: &Expr) -> bool {
            match expr.op() {
                Op::Symbol(_) | Op::Blocks { .. } | Op::Slice => !expr.is_scalar(),
                _ => !expr.is_scalar() && expr.args().iter().any(shows_size),
            }
        }
        match expr.op() {
            Op::Add | Op::Mul | Op::Div | Op::Neg | Op::MatMul | Op::Rel(_)
                if self.has_identity =>
            {
                self.sized && !expr.is_scalar() || expr.args().iter().any(shows_size)
            }
            _ => false,
        }
    }

    fn joined(self, args: &[Expr], separator: &str, level: Level) -> String {
        args.iter().map(|arg| self.print(arg).at(level)).collect::<Vec<_>>().join(separator)
    }

    fn list(self, args: &[Expr]) -> String {
        self.joined(args, ", ", Level::Or)
    }

    fn number(self, value: &Rational) -> Text {
        if value.is_negative() {
            return self.number(&value.abs()).negated();
        }
        match decimal(value).filter(|_| self.exact || !is_plain_fraction(value)) {
            Some(text) => Text::new(Level::Atom, text),
            None if value.is_integer() => Text::new(Level::Atom, value.to_string()),
            None => Text::new(Level::Product, value.to_string()),
        }
    }

    fn fill(self, entry: &Expr, shape: &Shape) -> Text {
        let Shape { rows, cols } = shape;
        let dims = if *cols == Dim::ONE { rows.to_string() } else { format!("{rows}, {cols}") };
        match entry.as_number() {
            Some(value) if value.is_zero() => Text::new(Level::Atom, format!("zeros({dims})")),
            Some(value) if value.is_one() => Text::new(Level::Atom, format!("ones({dims})")),
            _ => Text::new(
                Level::Product,
                format!("{}*ones({dims})", self.print(entry).at(Level::Product)),
            ),
        }
    }

    fn sum(self, terms: &[Expr]) -> Text {
        let mut terms: Vec<(&Expr, Text)> =
            terms.iter().map(|term| (term, self.print(term))).collect();
        // A normal form starts with its constant. That goes last, and a positive term goes first.
        if !self.exact {
            let has_constant = terms.first().is_some_and(|(first, _)| first.as_number().is_some());
            terms.rotate_left(usize::from(has_constant));
            if let Some(lead) = terms.iter().position(|(_, term)| term.level != Level::Negation) {
                terms[..=lead].rotate_right(1);
            }
        }
        let mut text = String::new();
        for (position, (_, term)) in terms.into_iter().enumerate() {
            let term = term.at(Level::Negation);
            match term.strip_prefix('-') {
                _ if position == 0 => text = term,
                Some(subtracted) => text.extend([" - ", subtracted]),
                None => text.extend([" + ", &term]),
            }
        }
        Text::new(Level::Sum, text)
    }

    /// An entrywise product, in order.
    fn factors(self, factors: &[Expr]) -> Text {
        if let [only] = factors {
            return self.print(only);
        }
        let mut text = String::new();
        let mut after_array = false;
        let arrays = factors.iter().filter(|factor| !factor.is_scalar()).count();
        for (position, factor) in factors.iter().enumerate() {
            let is_array = !factor.is_scalar();
            let runs_on = match factor.op() {
                Op::MatMul if is_array && arrays > 1 => false,
                Op::MatMul => position == 0 || !self.exact && !after_array,
                Op::Mul => position == 0 && !self.exact,
                _ => position == 0,
            };
            if position > 0 {
                text += if after_array && is_array { ".*" } else { "*" };
            }
            text += &self.print(factor).at(if runs_on { Level::Product } else { Level::Power });
            after_array |= is_array;
        }
        Text::new(Level::Product, text)
    }

    /// A product with its sign in front, and its negative powers below a fraction bar.
    fn fraction(self, factors: &[Expr]) -> Text {
        let (coefficient, rest) = match factors.split_first() {
            Some((first, rest)) if !rest.is_empty() && first.as_number().is_some() => {
                (first.as_number(), rest)
            }
            _ => (None, factors),
        };
        let size = coefficient.map_or(Rational::ONE, Rational::abs);
        let (top, bottom) = if decimal(&size).is_some() && !is_plain_fraction(&size) {
            (size, Rational::ONE)
        } else {
            (size.numer().into(), size.denom().into())
        };
        let unless_one =
            |value: Rational| Vec::from_iter((!value.is_one()).then(|| Expr::number(value)));
        let (mut above, mut below) = (unless_one(top), unless_one(bottom));
        for factor in rest {
            match reciprocal(factor) {
                Some(divisor) => below.push(divisor),
                None => above.push(factor.clone()),
            }
        }
        above.sort_by_key(|factor| !factor.is_scalar());
        if above.is_empty() {
            above.push(Expr::number(1));
        }
        let mut text = self.factors(&above);
        if !below.is_empty() {
            text = self.quotient(text, self.factors(&below), below.iter().all(Expr::is_scalar));
        }
        if coefficient.is_some_and(Rational::is_negative) { text.negated() } else { text }
    }

    fn quotient(self, above: Text, below: Text, by_scalar: bool) -> Text {
        let bar = if by_scalar { "/" } else { "./" };
        Text::new(
            Level::Product,
            format!("{}{bar}{}", above.at(Level::Product), below.at(Level::Power)),
        )
    }

    fn power(self, expr: &Expr) -> Text {
        let (base, exponent) = (&expr.args()[0], &expr.args()[1]);
        let is_entrywise = *expr.op() == Op::Pow;
        if is_entrywise && !self.exact && exponent.as_number() == Some(&Rational::new(1, 2)) {
            return Text::new(Level::Atom, self.call(Func::Sqrt, &expr.args()[..1]));
        }
        let sign = if is_entrywise && !expr.is_scalar() { ".^" } else { "^" };
        let (base, exponent) =
            (self.print(base).at(Level::Atom), self.print(exponent).at(Level::Atom));
        // Neither `x^T` nor `x^p'` says what is transposed.
        let is_unclear = exponent.starts_with('T') || exponent.ends_with('\'');
        let exponent = if is_unclear { format!("({exponent})") } else { exponent };
        Text::new(Level::Power, format!("{base}{sign}{exponent}"))
    }

    fn matrix_product(self, factors: &[Expr]) -> Text {
        let first = &factors[0];
        let is_scaled = matches!(first.op(), Op::Mul | Op::Div)
            && first.args().iter().filter(|arg| !arg.is_scalar()).count() == 1;
        let mut text = self.print(first).at(if is_scaled { Level::Product } else { Level::Power });
        for factor in &factors[1..] {
            text.extend(["*", &self.print(factor).at(Level::Power)]);
        }
        Text::new(Level::Product, text)
    }

    fn slice(self, slice: &Expr) -> String {
        let (array, part) = (&slice.args()[0], slice.shape());
        let whole = array.shape();
        let stretch = |first: &Expr, length: &Dim, whole: &Dim| {
            let start = self.print(first).text;
            match first.as_number().and_then(Rational::to_i64) {
                _ if *length == Dim::ONE => start,
                Some(1) if length == whole => ":".into(),
                Some(first) => format!("{start}..{}", length.plus(first - 1, &Dim::ONE)),
                None => format!("{start}..{start} + {}", length.plus(-1, &Dim::ONE)),
            }
        };
        let rows = stretch(&slice.args()[1], &part.rows, &whole.rows);
        let cols = stretch(&slice.args()[2], &part.cols, &whole.cols);
        let array = self.print(array).at(Level::Atom);
        if whole.cols == Dim::ONE && cols == "1" {
            format!("{array}[{rows}]")
        } else {
            format!("{array}[{rows}, {cols}]")
        }
    }

    fn blocks(self, blocks: &[Expr], per_row: usize) -> String {
        // A list of lists would be read as the rows of a matrix.
        let block = |block: &Expr| match block.op() {
            Op::Blocks { .. } => format!("({})", self.print(block).text),
            _ => self.print(block).text,
        };
        let list =
            |row: &[Expr]| format!("[{}]", row.iter().map(block).collect::<Vec<_>>().join(", "));
        if per_row == 1 {
            return list(blocks);
        }
        format!("[{}]", blocks.chunks(per_row).map(list).collect::<Vec<_>>().join(", "))
    }

    fn call(self, func: Func, args: &[Expr]) -> String {
        let (args, option) = match func {
            Func::FrobeniusNorm => (args, ", fro"),
            Func::NuclearNorm => (args, ", nuc"),
            Func::Norm if args[1] == Expr::number(2) => (&args[..1], ""),
            _ => (args, ""),
        };
        format!("{}({}{option})", func.name(), self.list(args))
    }

    fn binder(self, binder: Binder, expr: &Expr) -> String {
        let args = expr.args();
        let name = format!("{binder:?}").to_lowercase();
        let part = |position: usize| self.print(&args[position]).text;
        let mut text = format!("{name}({} for ", part(0));
        let _ = match binder {
            Binder::Sup | Binder::Inf => {
                let bound = expr.bound_symbols();
                let conditions = args[1 + bound.len()..].iter().map(|c| self.print(c).text);
                let clauses: Vec<String> =
                    bound.iter().map(|s| s.declaration()).chain(conditions).collect();
                write!(text, "{})", clauses.join(", "))
            }
            Binder::Integral => write!(text, "{} in [{}, {}])", part(1), part(2), part(3)),
            _ => write!(text, "{} in {}..{})", part(1), part(2), part(3)),
        };
        text
    }

    fn relation(self, rel: Rel, left: &Expr, right: &Expr) -> String {
        let is_zero = |side: &Expr| {
            matches!(rel, Rel::Semidefinite | Rel::Definite)
                && *side.op() == Op::Fill
                && side.args()[0].as_number().is_some_and(Rational::is_zero)
        };
        let side = |side: &Expr| self.print(side).text;
        match (is_zero(left), is_zero(right)) {
            (_, true) if rel == Rel::Definite && !self.exact => {
                format!("{} in S++{}", side(left), superscript(&left.shape().rows))
            }
            (_, true) => format!("{} {} 0", side(left), rel.sign()),
            (true, false) => format!("{} {} 0", side(right), rel.sign().replace('>', "<")),
            (false, false) => format!("{} {} {}", side(left), rel.sign(), side(right)),
        }
    }
}

/// `x^p`, if the expression is `x^-p` with a number `p`.
fn reciprocal(expr: &Expr) -> Option<Expr> {
    let (Op::Pow, [base, exponent]) = (expr.op(), expr.args()) else { return None };
    let power = exponent.as_number().filter(|power| power.is_negative())?.abs();
    Some(if power.is_one() {
        base.clone()
    } else {
        expr.with_args(vec![base.clone(), Expr::number(power)])
    })
}
