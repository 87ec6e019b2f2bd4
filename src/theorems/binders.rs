//! Suprema, infima, integrals, and sums, products and extrema over an index.

use super::goal::{Goal, NONNEGATIVE, POSITIVE, Property, Side};
use super::reasoner::{Reasoner, require, theorem};
use super::scope::{Note, Scope};
use super::sets::need_convex_set;
use crate::algebra::{condition, domain_of, is_continuous, of, substitute_all};
use crate::expr::{Binder, Expr, Func, Op, Rel, Symbol};

theorem!(
    POINTWISE_SUPREMUM,
    Quick,
    Infer(pointwise),
    "pointwise-supremum",
    "A supremum over any set keeps convexity and quasiconvexity, an infimum their mirror images, and both keep monotonicity."
);
theorem!(
    PARTIAL_MINIMISATION,
    Deep,
    Infer(partial_minimisation),
    "partial-minimisation",
    "Minimising a jointly (quasi)convex function over a convex set keeps that property, as maximising a (quasi)concave one does."
);
theorem!(
    INTEGRAL,
    Quick,
    Infer(integral),
    "integral",
    "Integrals and sums keep curvature and monotonicity."
);
theorem!(
    LOG_OF_BINDER,
    Deep,
    Infer(log_of_binder),
    "log-of-binder",
    "Integrals, sums, products and suprema of log-convex functions are log-convex (Hölder); products and infima of log-concave ones are log-concave."
);
theorem!(
    PREKOPA,
    Deep,
    Infer(prekopa),
    "prekopa",
    "Integrating a jointly log-concave function over a convex set gives a log-concave function (Prékopa's theorem)."
);
theorem!(
    FINITE_BINDER,
    Deep,
    Infer(finite),
    "finite",
    "The body is defined throughout; a continuous function has an integral over a bounded interval."
);
theorem!(
    BINDER_DOMAIN,
    Quick,
    Infer(binder_domain),
    "binder-domain",
    "A supremum, sum or integral of convex functions is finite on a convex set, and so is a partial minimum that cannot be minus infinity in part."
);

/// A binder whose bound symbols have become free, under names that the scope does not use.
pub struct Opened {
    pub binder: Binder,
    pub bound: Vec<Symbol>,
    pub body: Expr,
    /// Of an integral or an indexed binder.
    pub limits: Option<[Expr; 2]>,
    /// What the binder runs over.
    pub conditions: Vec<Expr>,
    /// What the body needs at each of those points.
    needs: Vec<Expr>,
}

fn is_infinite(limit: &Expr) -> bool {
    limit.any(&|part| *part.op() == Op::Infinity)
}

impl Opened {
    pub fn new(scope: &Scope, expr: &Expr) -> Option<Self> {
        let &Op::Bind(binder) = expr.op() else { return None };
        let mut bound: Vec<Symbol> = Vec::new();
        let mut renamings = Vec::new();
        for &symbol in &expr.bound_symbols() {
            let fresh = scope.fresh(&[&symbol.name], symbol.kind, &symbol.shape, &bound);
            renamings.push((symbol.clone(), Expr::symbol(&fresh)));
            bound.push(fresh);
        }
        let args: Vec<Expr> =
            expr.args().iter().map(|arg| substitute_all(arg, &renamings)).collect();
        let body = args[0].clone();
        if matches!(binder, Binder::Sup | Binder::Inf) {
            let conditions = args[1 + bound.len()..].to_vec();
            return Some(Self { binder, bound, body, limits: None, conditions, needs: vec![] });
        }

        let (counter, first, last) = (&args[1], &args[2], &args[3]);
        require(*first.op() != Op::Infinity && (!is_infinite(last) || *last.op() == Op::Infinity))?;
        // An integral ignores the ends of its interval.
        let rel = if binder == Binder::Integral { Rel::Greater } else { Rel::AtLeast };
        let rooms = [(first, counter - first), (last, last - counter)];
        let conditions = rooms
            .iter()
            .filter(|(limit, _)| !is_infinite(limit))
            .map(|(_, room)| condition(room, rel))
            .collect();
        let needs = [args[4..].to_vec(), domain_of(&body)].concat();
        Some(Self {
            binder,
            bound,
            body,
            limits: Some([first.clone(), last.clone()]),
            conditions,
            needs,
        })
    }

    fn is_improper(&self) -> bool {
        self.limits.iter().flatten().any(is_infinite)
    }

    fn has_constant_limits(&self, scope: &Scope) -> bool {
        self.limits.iter().flatten().all(|limit| scope.is_constant(limit))
    }

    /// An integral that runs backwards changes sign.
    pub fn need_ordered_limits(&self, cx: &mut Reasoner) -> Option<()> {
        match &self.limits {
            Some([first, last]) if self.binder == Binder::Integral && !self.is_improper() => {
                cx.need(&(last - first), NONNEGATIVE)
            }
            _ => Some(()),
        }
    }

    /// Argues for each value of the bound symbols, of a binder that is defined. What it runs over
    /// must not depend on the variables.
    pub fn for_each_value<T>(
        &self,
        cx: &mut Reasoner,
        argument: impl FnOnce(&mut Reasoner) -> Option<T>,
    ) -> Option<T> {
        self.for_each_value_given(cx, &self.needs, argument)
    }

    fn for_each_value_given<T>(
        &self,
        cx: &mut Reasoner,
        given: &[Expr],
        argument: impl FnOnce(&mut Reasoner) -> Option<T>,
    ) -> Option<T> {
        require(self.has_constant_limits(&cx.scope))?;
        self.need_ordered_limits(cx)?;
        let (fixed, moving): (Vec<Expr>, Vec<Expr>) =
            self.conditions.iter().cloned().partition(|condition| cx.scope.is_constant(condition));
        let scope = cx.scope.naming(&self.bound).assuming(fixed).and(given.iter().cloned());
        cx.within(scope, |cx| {
            cx.need_conditions(&moving)?;
            argument(cx)
        })
    }

    /// Argues with the bound symbols as variables, on the set of all pairs, which must be convex.
    fn jointly(
        &self,
        cx: &mut Reasoner,
        argument: impl FnOnce(&mut Reasoner) -> Option<()>,
    ) -> Option<()> {
        let variables: Vec<Symbol> =
            cx.scope.variables().iter().chain(&self.bound).cloned().collect();
        let scope = cx
            .scope
            .naming(&self.bound)
            .with_variables(variables.clone())
            .noting(Note::Variables(variables));
        let conditions = [self.conditions.clone(), self.needs.clone()].concat();
        cx.within(scope, |cx| {
            need_convex_set(cx, &conditions)?;
            cx.within(cx.scope.assuming(self.conditions.clone()).and(self.needs.clone()), argument)
        })
    }

    /// `Up` for a supremum or a maximum, and `Down` for their opposites.
    pub fn extreme(&self) -> Option<Side> {
        match self.binder {
            Binder::Sup | Binder::Max => Some(Side::Up),
            Binder::Inf | Binder::Min => Some(Side::Down),
            _ => None,
        }
    }
}

fn pointwise(cx: &mut Reasoner, expr: &Expr, property: Property) -> Option<()> {
    let opened = Opened::new(&cx.scope, expr)?;
    require(opened.extreme()? == property.side() || matches!(property, Property::Monotone(_)))?;
    opened.for_each_value(cx, |cx| cx.need(&opened.body, property))
}

fn partial_minimisation(cx: &mut Reasoner, expr: &Expr, property: Property) -> Option<()> {
    let opened = Opened::new(&cx.scope, expr)?;
    require(opened.limits.is_none() && opened.extreme()? != property.side())?;
    opened.jointly(cx, |cx| cx.need(&opened.body, property))
}

fn integral(cx: &mut Reasoner, expr: &Expr, property: Property) -> Option<()> {
    let opened = Opened::new(&cx.scope, expr)?;
    require(matches!(opened.binder, Binder::Integral | Binder::Sum))?;
    opened.for_each_value(cx, |cx| cx.need(&opened.body, property))
}

fn need_log_curvature(cx: &mut Reasoner, body: &Expr, side: Side) -> Option<()> {
    cx.need(body, POSITIVE)?;
    cx.need(&of(Func::Log, body), Property::Convex(side))
}

fn log_of_binder(cx: &mut Reasoner, expr: &Expr, property: Property) -> Option<()> {
    let opened = Opened::new(&cx.scope, &expr.as_call(Func::Log)?[0])?;
    let side = property.side();
    if opened.binder == Binder::Prod || opened.extreme().unwrap_or(Side::Up) == side {
        return opened.for_each_value(cx, |cx| need_log_curvature(cx, &opened.body, side));
    }
    require(opened.limits.is_none())?;
    opened.jointly(cx, |cx| need_log_curvature(cx, &opened.body, side))
}

fn prekopa(cx: &mut Reasoner, expr: &Expr, property: Property) -> Option<()> {
    let opened = Opened::new(&cx.scope, &expr.as_call(Func::Log)?[0])?;
    require(opened.binder == Binder::Integral && property.side() == Side::Down)?;
    opened.need_ordered_limits(cx)?;
    opened.jointly(cx, |cx| need_log_curvature(cx, &opened.body, Side::Down))
}

fn opened_in(cx: &Reasoner, test: &Expr) -> Option<Opened> {
    require(*test.op() == Op::Defined)?;
    Opened::new(&cx.scope, &test.args()[0])
}

fn finite(cx: &mut Reasoner, test: &Expr, _: Property) -> Option<()> {
    require(*test.op() == Op::Defined)?;
    let Some(opened) = opened_in(cx, test) else {
        // The binder has become a function of a whole vector.
        return require(!matches!(test.args()[0].op(), Op::Bind(_)))
            .and_then(|()| cx.need_defined(&test.args()[0]));
    };
    let [first, last] = opened.limits.clone().filter(|_| !opened.is_improper())?;
    let counter = Expr::symbol(&opened.bound[0]);
    let mut between = vec![];
    if opened.binder == Binder::Integral {
        require(is_continuous(&opened.body, &opened.bound))?;
    }
    if !matches!(opened.binder, Binder::Integral | Binder::Max | Binder::Min)
        || cx.holds(&(&last - &first), NONNEGATIVE)
    {
        between.extend(
            [&counter - &first, &last - &counter].map(|room| condition(&room, Rel::AtLeast)),
        );
    } else {
        require(opened.binder == Binder::Integral)?;
    }
    cx.within(cx.scope.naming(&opened.bound).assuming(between), |cx| {
        cx.need_conditions(&opened.needs)
    })
}

fn binder_domain(cx: &mut Reasoner, test: &Expr, _: Property) -> Option<()> {
    let opened = opened_in(cx, test)?;
    let body = &opened.body;
    let with_convex_needs = |cx: &mut Reasoner, argument: &dyn Fn(&mut Reasoner) -> Option<()>| {
        opened.for_each_value_given(cx, &[], |cx| {
            need_convex_set(cx, &opened.needs)?;
            cx.within(cx.scope.and(opened.needs.clone()), argument)
        })
    };
    match (opened.binder, opened.extreme()) {
        (Binder::Sup | Binder::Inf, Some(side)) => {
            let properties = [Property::Convex(side), Property::Quasi(side)];
            cx.any(properties, |cx, property| {
                opened.for_each_value(cx, |cx| cx.need(body, property))
            })
            .or_else(|| cx.attempt(|cx| finite_where_feasible(cx, &opened, side)))
            .or_else(|| {
                everywhere_or_nowhere(cx, &opened, |cx| cx.need(body, Property::Convex(!side)))
            })
        }
        // A nonnegative quasiconvex function is at most the sum of its values at a segment's ends.
        (Binder::Integral, _) => with_convex_needs(cx, &|cx| {
            let side = cx.sign(body, false)?;
            cx.need(body, Property::Quasi(side))
        })
        .or_else(|| cx.attempt(|cx| of_fixed_integrand(cx, &opened)))
        .or_else(|| {
            everywhere_or_nowhere(cx, &opened, |cx| need_log_curvature(cx, body, Side::Down))
        }),
        _ => with_convex_needs(cx, &|_| Some(())),
    }
}

/// With a bounded body, the extremum is finite on the projection of a convex set.
fn finite_where_feasible(cx: &mut Reasoner, opened: &Opened, side: Side) -> Option<()> {
    opened.jointly(cx, |cx| {
        let bounded = cx.scope.end(&opened.body, side).is_some();
        require(bounded || cx.holds(&(!side).orient(&opened.body), NONNEGATIVE))
    })
}

/// A concave function of the whole space that is infinite at one point is so at all of them.
fn everywhere_or_nowhere(
    cx: &mut Reasoner,
    opened: &Opened,
    curvature: impl FnOnce(&mut Reasoner) -> Option<()>,
) -> Option<()> {
    let all = || opened.conditions.iter().chain(&opened.needs);
    let whole_space = cx.scope.of_parameters().noting(Note::Text("on the whole space"));
    cx.within(whole_space, |cx| {
        let (fixed, moving): (Vec<Expr>, Vec<Expr>) =
            all().cloned().partition(|c| cx.scope.is_constant(c));
        let given = cx.scope.naming(&opened.bound).and(fixed);
        cx.within(given, |cx| {
            moving.iter().try_for_each(|needed| cx.need_goal(&Goal::that(needed)))
        })?;
        opened.need_ordered_limits(cx)?;
        opened.jointly(cx, curvature)
    })
}

/// Whether a continuous function has a tail integral does not depend on where the tail starts.
fn of_fixed_integrand(cx: &mut Reasoner, opened: &Opened) -> Option<()> {
    require(cx.scope.is_constant(&opened.body) && is_continuous(&opened.body, &opened.bound))?;
    require(opened.needs.iter().all(|needed| cx.scope.is_constant(needed)))?;
    cx.within(cx.scope.of_parameters().naming(&opened.bound), |cx| {
        cx.need_conditions(&opened.needs)
    })
}
