//! Suprema, infima, integrals, and sums, products and extrema over an index.

use super::goal::{Goal, NONNEGATIVE, POSITIVE, Property, Side};
use super::reasoner::{Reasoner, require, theorem};
use super::scope::{Note, Scope};
use super::sets::need_convex_set;
use crate::algebra::{coefficient, factors, product, sides, terms};
use crate::algebra::{condition, domain_of, is_continuous, of, substitute_all};
use crate::expr::Kind;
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

theorem!(
    ANTIDERIVATIVE,
    Deep,
    Infer(antiderivative),
    "antiderivative",
    "An integral up to a moving limit rises where the integrand is nonnegative, and is convex where the integrand rises."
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

    pub fn is_improper(&self) -> bool {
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

    /// That a positive body gives a positive value.
    pub fn need_positive_values_to_count(&self, cx: &mut Reasoner) -> Option<()> {
        match (self.binder, &self.limits) {
            (Binder::Inf, _) => None,
            (Binder::Integral, Some([first, last])) if !self.is_improper() => {
                cx.need(&(last - first), POSITIVE)
            }
            (Binder::Sum, Some([first, last])) => cx.need(&(last - first), NONNEGATIVE),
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
        // The integers are not a convex set.
        require(
            self.bound.iter().all(|symbol| matches!(symbol.kind, Kind::Real | Kind::Symmetric)),
        )?;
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

    /// Whether the entries of a bound symbol have an end on one side, once all else is fixed.
    fn is_bounded(&self, scope: &Scope, symbol: &Symbol, side: Side) -> bool {
        let own = Expr::symbol(symbol);
        let is_free = |expr: &Expr| !self.bound.iter().any(|bound| expr.mentions(bound));
        // Whether the part grows without bound as an entry of the symbol does.
        fn grows(
            scope: &Scope,
            part: &Expr,
            own: &Expr,
            side: Side,
            is_free: &dyn Fn(&Expr) -> bool,
        ) -> bool {
            let is_shift =
                |inner: &Expr| Side::BOTH.iter().any(|side| is_free(&(inner - &side.orient(own))));
            let (fixed, moving): (Vec<Expr>, Vec<Expr>) =
                factors(part).iter().cloned().partition(is_free);
            let scale = scope.range(&(&product(fixed) * &Expr::number(coefficient(part))));
            let [only] = moving.as_slice() else { return false };
            match (only.op(), only.args()) {
                _ if only == own => side.pick(scale, -scale).is_positive(),
                _ if !scale.is_positive() => false,
                (
                    Op::Call(Func::Norm | Func::FrobeniusNorm | Func::SigmaMax | Func::Abs),
                    [inner, ..],
                ) => is_shift(inner),
                (Op::Pow, [inner, p]) => {
                    is_shift(inner) && p.as_number().is_some_and(|p| p.is_positive() && p.is_even())
                }
                (Op::Call(Func::Sum | Func::Max), [entries]) => {
                    scope.range(entries).lo().is_finite()
                        && grows(scope, entries, own, side, is_free)
                }
                _ => false,
            }
        }
        let confines = |margin: &Expr| {
            let is_capped = |term: &Expr| is_free(term) || scope.range(term).hi().is_finite();
            let all = terms(margin);
            all.iter().any(|term| {
                grows(scope, &-term, &own, side, &is_free)
                    && all.iter().all(|other| other == term || is_capped(other))
            })
        };
        let mut margins =
            self.conditions.iter().filter_map(sides).flat_map(|(difference, rel)| match rel {
                Rel::AtLeast | Rel::Greater => vec![difference.clone()],
                Rel::Equal => vec![difference.clone(), -difference],
                _ => vec![],
            });
        scope.end(&own, side).is_some() || margins.any(|margin| confines(&margin))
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

fn antiderivative(cx: &mut Reasoner, expr: &Expr, property: Property) -> Option<()> {
    let scope = cx.scope.clone();
    let opened = Opened::new(&scope, expr).filter(|opened| opened.binder == Binder::Integral)?;
    let (body, [first, last]) = (&opened.body, opened.limits.as_ref()?);
    require(scope.is_constant(body) && body.is_scalar())?;
    let (moving, orientation) = match (scope.is_constant(first), scope.is_constant(last)) {
        (true, false) => (last, Side::Up),
        (false, true) => (first, Side::Down),
        _ => return None,
    };

    // The slope of the integral in its moving limit is the integrand there, or its negative.
    let slope = orientation.orient(body);
    let counter = Expr::symbol(&opened.bound[0]);
    let inside = scope
        .bounds(moving, &counter)
        .into_iter()
        .filter_map(|bound| Some(condition(sides(&bound)?.0, Rel::Greater)));
    let reach = scope
        .of_parameters()
        .naming(&opened.bound)
        .with_variables(opened.bound.clone())
        .assuming(inside);
    let direction = cx.within(reach, |cx| {
        cx.need_defined(body)?;
        if let Property::Convex(side) = property {
            cx.need(&slope, Property::Monotone(side))?;
        }
        let is_free = matches!(property, Property::Convex(_)) && scope.is_affine(moving);
        if is_free { Some(Side::Up) } else { cx.sign(&slope, false) }
    })?;
    cx.need(moving, property.turned(direction))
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

/// The extremum is finite on the projection of a convex set if the body is bounded, or if it curves
/// away from infinity and the binder runs over a bounded set.
fn finite_where_feasible(cx: &mut Reasoner, opened: &Opened, side: Side) -> Option<()> {
    opened.jointly(cx, |cx| {
        if cx.scope.end(&opened.body, side).is_some()
            || cx.sees(&(!side).orient(&opened.body), NONNEGATIVE)
        {
            return Some(());
        }
        let is_bounded =
            |symbol| Side::BOTH.into_iter().all(|end| opened.is_bounded(&cx.scope, symbol, end));
        require(opened.bound.iter().all(is_bounded))?;
        cx.need(&opened.body, Property::Convex(!side))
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
