//! The grammar of printed expressions, read for its layout alone.

use super::Math::{self, *};
use super::notation::{self, bare, fenced, listed, number, raised};

#[rustfmt::skip]
const RELATIONS: &[(&str, char)] = &[
    (" <= ", '≤'), (" >= ", '≥'), (" == ", '='), (" = ", '='), (" != ", '≠'), (" < ", '<'), (" > ", '>'),
    (" >> ", '⪰'), (" << ", '⪯'), (" >>> ", '≻'), (" <<< ", '≺'),
];

/// Deeper formulas stay text.
const DEEPEST: usize = 40;

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    rest: &'a str,
    /// How many brackets are open. Only within them are `and` and `or` part of a formula.
    depth: usize,
}

impl<'a> Reader<'a> {
    /// The longest formula that the text starts with, and its length.
    pub fn leading_formula(text: &'a str) -> Option<(Math, usize)> {
        let mut reader = Self { rest: text, depth: 0 };
        let math = reader.relation()?;
        Some((math, text.len() - reader.rest.len()))
    }

    fn take(&mut self, prefix: &str) -> Option<()> {
        self.rest = self.rest.strip_prefix(prefix)?;
        Some(())
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|c| !test(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// The prefix and what follows it, or nothing at all.
    fn after<T>(&mut self, prefix: &str, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        ahead.take(prefix)?;
        let found = read(&mut ahead)?;
        *self = ahead;
        Some(found)
    }

    /// Operands with any of these signs between them.
    fn chain(
        &mut self,
        signs: &[(&str, char)],
        operand: fn(&mut Self) -> Option<Math>,
    ) -> Option<Math> {
        let mut row = vec![operand(self)?];
        while let Some(link) =
            signs.iter().find_map(|&(text, sign)| Some([Sign(sign), self.after(text, operand)?]))
        {
            row.extend(link);
        }
        Some(notation::row(row))
    }

    fn condition(&mut self) -> Option<Math> {
        let mut row = Vec::new();
        loop {
            row.extend(self.take("not ").map(|()| Words("not ")));
            row.push(self.relation()?);
            let mut any_of = |words: [&'static str; 2]| {
                words.into_iter().find(|words| self.take(words).is_some()).map(Words)
            };
            row.extend(any_of([" is finite", " is defined"]));
            match any_of([" and ", " or "]) {
                Some(joint) => row.push(joint),
                None => return Some(notation::row(row)),
            }
        }
    }

    fn relation(&mut self) -> Option<Math> {
        let left = self.chain(RELATIONS, Self::sum)?;
        if self.depth == 0 && matches!(&left, Name(name) if notation::is_word(name)) {
            return Some(left);
        }
        Some(match self.after(" in ", Self::set) {
            Some(set) => Row(vec![left, Sign('∈'), set]),
            None => left,
        })
    }

    fn set(&mut self) -> Option<Math> {
        if let Some(ends) = self.after("[", |reader| reader.list_until("]")) {
            return Some(fenced('[', listed(ends), ']'));
        }
        let mut set = match self.take_while(char::is_alphanumeric) {
            "R" => Sign('ℝ'),
            "S" => Sign('𝕊'),
            "Z" => Sign('ℤ'),
            _ => return None,
        };
        let pluses: Vec<Math> = self.take_while(|c| c == '+').chars().map(Sign).collect();
        if !pluses.is_empty() {
            set = Subscript(set.into(), Row(pluses).into());
        }
        let dimensions = self.after("^(", |reader| {
            let dimensions =
                reader.chain(&[(",", '×')], |reader| reader.sum().map(notation::as_factor))?;
            reader.take(")").map(|()| dimensions)
        });
        Some(match dimensions.or_else(|| self.after("^", Self::atom)) {
            Some(dimensions) => raised(set, dimensions),
            None => set,
        })
    }

    fn sum(&mut self) -> Option<Math> {
        self.chain(&[(" + ", '+'), (" - ", '−')], Self::signed)
    }

    fn signed(&mut self) -> Option<Math> {
        match [("-", '−'), ("~-", '≈'), ("~", '≈')]
            .into_iter()
            .find(|(text, _)| self.take(text).is_some())
        {
            Some(("~-", sign)) => {
                Some(Row(vec![Sign(sign), Row(vec![Sign('−'), self.product()?])]))
            }
            Some((_, sign)) => Some(Row(vec![Sign(sign), self.product()?])),
            None => self.product(),
        }
    }

    fn product(&mut self) -> Option<Math> {
        let mut factors = vec![self.power()?];
        loop {
            let signs = ["*", ".*", "./", "/"];
            let next =
                signs.into_iter().find_map(|sign| Some((sign, self.after(sign, Self::power)?)));
            let Some((sign, factor)) = next else { return Some(notation::row(factors)) };
            if sign == "/" {
                let above = bare(notation::row(factors));
                factors = vec![Fraction(above.into(), bare(factor).into())];
                continue;
            }
            let last = factors.pop()?;
            factors.push(notation::closed(last));
            factors.extend(match sign {
                ".*" => Some(Sign('⊙')),
                "./" => Some(Sign('⊘')),
                _ => notation::needs_dot(&factor).then_some(Sign('⋅')),
            });
            factors.push(factor);
        }
    }

    fn power(&mut self) -> Option<Math> {
        let mut base = self.atom()?;
        loop {
            base = if self.take("'").is_some() {
                raised(base, Sign('⊤'))
            } else if let Some(indices) = self.after("[", |reader| reader.list_until("]")) {
                Subscript(notation::closed(base).into(), listed(indices).into())
            } else if let Some(exponent) = self.after("^", Self::exponent) {
                raised(base, bare(exponent))
            } else if let Some(exponent) = self.after(".^", Self::exponent) {
                raised(base, Row(vec![Sign('⊙'), exponent]))
            } else {
                return Some(base);
            };
        }
    }

    fn exponent(&mut self) -> Option<Math> {
        let negative = self.after("-", Self::atom).map(|size| Row(vec![Sign('−'), size]));
        negative.or_else(|| self.atom())
    }

    fn atom(&mut self) -> Option<Math> {
        if self.take("(").is_some() {
            return Some(fenced('(', listed(self.list_until(")")?), ')'));
        }
        if self.take("[").is_some() {
            return self.array();
        }
        if self.rest.starts_with(|c: char| c.is_ascii_digit()) {
            return Some(self.number());
        }
        let name = self.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return None;
        }
        match self.take("(") {
            Some(()) => self.call(name),
            None => Some(notation::name(name)),
        }
    }

    fn number(&mut self) -> Math {
        let digits = |reader: &mut Self| {
            Some(reader.take_while(|c| c.is_ascii_digit())).filter(|digits| !digits.is_empty())
        };
        let whole = digits(self).unwrap_or_default();
        let mantissa =
            self.after(".", digits).map_or(whole.into(), |part| format!("{whole}.{part}"));
        let negative = self.after("e-", digits).map(|power| Row(vec![Sign('−'), number(power)]));
        match negative.or_else(|| self.after("e", digits).map(number)) {
            Some(power) if mantissa == "1" => raised(number("10"), power),
            Some(power) => fenced(
                '(',
                Row(vec![Number(mantissa), Sign('×'), raised(number("10"), power)]),
                ')',
            ),
            None => Number(mantissa),
        }
    }

    /// After the `[`: a column, or a matrix by rows.
    fn array(&mut self) -> Option<Math> {
        let rows = if self.rest.starts_with('[') {
            let rows =
                self.separated(|reader| reader.after("[", |reader| reader.list_until("]")))?;
            self.take("]").map(|()| rows)?
        } else {
            self.list_until("]")?.into_iter().map(|entry| vec![entry]).collect()
        };
        Some(fenced('[', Table(rows), ']'))
    }

    fn call(&mut self, name: &str) -> Option<Math> {
        let mut arguments = self.separated(Self::item)?;
        if self.take(" for ").is_none() {
            return self.take(")").map(|()| notation::call(name, arguments));
        }
        let body = arguments.pop().filter(|_| arguments.is_empty())?;
        let (below, above, body) = match self.after("", |reader| reader.limits(name)) {
            Some((counter, first, last)) if name == "integral" => {
                let differential = [Words(" "), Function("d".into()), counter];
                (
                    first,
                    Some(last),
                    Row([notation::as_factor(body)].into_iter().chain(differential).collect()),
                )
            }
            Some((counter, first, last)) => {
                (Row(vec![counter, Sign('='), first]), Some(last), notation::as_factor(body))
            }
            None => (listed(self.list_until(")")?), None, notation::as_factor(body)),
        };
        Some(Row(vec![
            Limits(notation::operator(name).into(), below.into(), above.map(Box::new)),
            body,
        ]))
    }

    /// `i in 1..n)`, or for an integral `t in [a, b])`.
    fn limits(&mut self, name: &str) -> Option<(Math, Math, Math)> {
        let [open, between, close] =
            if name == "integral" { [" in [", ", ", "])"] } else { [" in ", "..", ")"] };
        let counter = notation::name(self.take_while(|c| c.is_ascii_alphanumeric() || c == '_'));
        let first = self.after(open, |reader| reader.nested(Self::sum))?;
        let last = self.after(between, |reader| reader.nested(Self::sum))?;
        self.take(close).map(|()| (counter, first, last))
    }

    fn list_until(&mut self, close: &str) -> Option<Vec<Math>> {
        let items = self.separated(Self::item)?;
        self.take(close).map(|()| items)
    }

    fn separated<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.take(", ").or_else(|| self.take(",")).is_some() {
            items.push(item(self)?);
        }
        Some(items)
    }

    /// What may stand between commas in brackets; a slice has `:` or `1..k` there.
    fn item(&mut self) -> Option<Math> {
        if self.take(":").is_some() {
            return Some(Sign(':'));
        }
        self.nested(|reader| reader.chain(&[("..", ':')], Self::condition))
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Option<Math>) -> Option<Math> {
        self.depth += 1;
        let math = if self.depth <= DEEPEST { read(self) } else { None };
        self.depth -= 1;
        math
    }
}
