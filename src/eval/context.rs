//! What all evaluations at one set of sizes share: precision, budget and stand-in functions.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::atoms::{definition, own_domain};
use crate::expr::{Dim, Expr, Op, Shape, Symbol};
use crate::numeric::DOUBLE_BITS;

/// Why an expression has no enclosure.
#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    /// It is certainly undefined, because this condition fails.
    Undefined(Expr),
    /// Nothing can be said, for this reason.
    Unknown(&'static str),
}

pub type Outcome<T> = Result<T, Fault>;

/// How hard to try.
#[derive(Clone, Copy, Debug)]
pub struct Precision {
    /// The length of inexact numbers.
    pub bits: u32,
    /// How many pieces the range of one `sup`, `inf` or `integral` may be cut into.
    pub pieces: usize,
    /// The relative width at which the bounds on one of those are good enough.
    pub tolerance: f64,
    /// The work that may be done, in operations on short numbers.
    pub budget: u64,
}

impl Precision {
    /// The cheapest: hardware floats, and rough bounds on binders.
    pub const FIRST: Self =
        Self { bits: DOUBLE_BITS, pieces: 60, tolerance: 1e-2, budget: 20_000_000 };
}

/// The concrete function that stands for an unnamed one.
#[derive(Clone, Debug)]
pub struct StandIn {
    pub arguments: Vec<Symbol>,
    pub body: Expr,
    /// The sizes that its own text names.
    pub sizes: Sizes,
}

pub type Sizes = BTreeMap<Arc<str>, usize>;
pub type StandIns = BTreeMap<Arc<str>, StandIn>;

/// What `atoms` says of one node.
pub(super) struct Meaning {
    pub domain: Vec<Expr>,
    pub definition: Option<Expr>,
}

pub struct Context<'a> {
    pub precision: Precision,
    pub(super) stand_ins: &'a StandIns,
    spent: Cell<u64>,
    meanings: RefCell<FxHashMap<Expr, Rc<Meaning>>>,
}

impl<'a> Context<'a> {
    pub fn new(precision: Precision, stand_ins: &'a StandIns) -> Self {
        Self { precision, stand_ins, spent: Cell::new(0), meanings: RefCell::default() }
    }

    /// Pays for operations on numbers of this length, before they are done.
    pub(super) fn spend(&self, operations: usize, bits: u64) -> Outcome<()> {
        let words = bits / 64;
        let price = if words == 0 { 1 } else { 4 * words + words * words / 4 };
        self.spent.set(self.spent.get().saturating_add((operations as u64).saturating_mul(price)));
        if self.spent.get() > self.precision.budget {
            Err(Fault::Unknown("it takes too much work"))
        } else {
            Ok(())
        }
    }

    pub(super) fn meaning(&self, expr: &Expr) -> Rc<Meaning> {
        let mut meanings = self.meanings.borrow_mut();
        let meaning = meanings.entry(expr.clone()).or_insert_with(|| {
            let definition =
                if let Op::Call(func) = expr.op() { definition(*func, expr.args()) } else { None };
            Rc::new(Meaning { domain: own_domain(expr), definition })
        });
        meaning.clone()
    }
}

/// Rows and columns at the given sizes, if there is at least one of each and not too many.
pub fn dims_at(shape: &Shape, sizes: &Sizes) -> Option<(usize, usize)> {
    const MOST_ENTRIES: usize = 1 << 20;

    let count = |dim: &Dim| dim.at(|name| sizes.get(name).copied());
    let (rows, cols) = (count(&shape.rows)?, count(&shape.cols)?);
    (1..=MOST_ENTRIES).contains(&rows.checked_mul(cols)?).then_some((rows, cols))
}
