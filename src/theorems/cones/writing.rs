//! A model as a textbook would write it.

use super::atom::schur;
use super::classes::{Fractional, subject};
use super::cone::{Cone, ConeKind, squares_of, stacked};
use super::model::{Item, Model};
use crate::algebra::{integer, of, sides};
use crate::claim::Claim;
use crate::expr::{Dim, Expr, Func, Rel, Symbol};
use crate::statement::{Body, Statement};
use crate::theorems::claims::feasible_set;
use crate::theorems::goal::Side;

pub fn verb(side: Side) -> &'static str {
    side.pick("minimize", "maximize")
}

/// The constraints of the closed epigraph, with the variable that bounds the function.
pub fn epigraph(mut model: Model) -> (Model, Expr) {
    let height = model.names.height(model.value.shape());
    let cone = Cone::at_least(&height, &std::mem::replace(&mut model.value, height.clone()));
    model.items.push(Item::Constraint { cone, meaning: None });
    (model.tidied(), height)
}

pub fn lines(statement: &Statement, model: &Model, class: Claim) -> Vec<String> {
    let (model, heading) = match &statement.body {
        Body::Function(_) => {
            let (model, height) = epigraph(model.clone());
            (model, vec![format!("The function is at most {height} where")])
        }
        Body::Problem { .. } => {
            let objective = format!("  {} {}", verb(subject(statement, Side::Up).1), model.value);
            (
                model.clone().tidied(),
                vec![format!("As {}:", name_of(class)), objective, "  subject to".into()],
            )
        }
        _ => (model.clone().tidied(), vec!["A point is in the set where".into()]),
    };
    let cones = model.refined();
    let mut lines: Vec<String> = model.notes().cloned().chain(heading).collect();
    if cones.is_empty() {
        lines.pop();
    }
    lines.extend(cones.iter().map(|cone| format!("    {}", in_class(cone, class))));

    let is_height = |symbol: &Symbol| {
        matches!(statement.body, Body::Function(_)) && model.value.as_symbol() == Some(symbol)
    };
    let added: Vec<String> = model
        .added_in(&cones)
        .iter()
        .filter(|symbol| !is_height(symbol))
        .map(Symbol::declaration)
        .collect();
    if !added.is_empty() {
        lines.push(format!("  with the added variables {}.", added.join(", ")));
    }
    if cones.iter().any(|cone| matches!(cone.kind, ConeKind::Mean(_) | ConeKind::MeanOfEntries)) {
        lines.push("At each size, a mean with rational weights is a binary tower of cones u^2 <= a*b, whose leaves are padded to a power of two with the bound itself.".into());
    }
    if class == Claim::Sdp
        && cones.iter().any(|cone| in_class(cone, class) == cone.to_string() && is_curved(cone))
    {
        lines.push(
            "Each cone norm(z) <= t is the matrix inequality [[t*I, z], [z', t]] >> 0.".into(),
        );
    }
    let is_strict = |condition: &Expr| {
        matches!(sides(condition), Some((_, Rel::Greater | Rel::Definite | Rel::Unequal)))
            && statement.variables.iter().any(|x| condition.mentions(x))
    };
    if feasible_set(statement).iter().any(is_strict) {
        lines.push(
            "Strict inequalities are closed, which adds only limit points unless the set is empty."
                .into(),
        );
    }
    lines
}

fn is_curved(cone: &Cone) -> bool {
    !matches!(
        cone.kind,
        ConeKind::Zero | ConeKind::Nonnegative | ConeKind::Triangular | ConeKind::Semidefinite
    )
}

fn name_of(class: Claim) -> &'static str {
    match class {
        Claim::Qp => "a quadratic program",
        Claim::Qcqp => "a quadratically constrained quadratic program",
        Claim::Socp => "a second-order cone program",
        Claim::Sdp => "a semidefinite program",
        _ => "a linear program",
    }
}

/// A constraint in the standard form of a class.
fn in_class(cone: &Cone, class: Claim) -> String {
    let args = &cone.args;
    let is_one_cone =
        cone.shape().is_scalar() && args.iter().all(|arg| arg.shape().cols == Dim::ONE);
    match (&cone.kind, class) {
        (ConeKind::Rotated, Claim::Qcqp) => {
            format!("{} <= {}", squares_of(cone), &args[0] * &args[1])
        }
        (ConeKind::Lorentz | ConeKind::Rotated, Claim::Sdp) if is_one_cone => {
            let (head, parts) = cone.head_and_parts();
            let z = stacked(parts);
            let identity =
                if z.is_scalar() { integer(1) } else { Expr::identity(z.shape().rows.clone()) };
            schur(&(&head[head.len() - 1] * &identity), &z, &head[0]).to_string()
        }
        (ConeKind::Nonnegative, Claim::Sdp)
            if args[0].shape().is_vector() && !args[0].is_scalar() =>
        {
            format!("{} >> 0", of(Func::DiagMatrix, &args[0]))
        }
        _ => cone.to_string(),
    }
}

pub fn fractional(statement: &Statement, program: &Fractional) -> Vec<String> {
    let Fractional { model, scaled, scale, denominator } = program;
    let meanings = scaled.iter().map(|(x, y)| format!("{y} = {scale}*{}", x.name));
    let meanings: Vec<String> = meanings.collect();
    let change = format!(
        "The change of variables of Charnes and Cooper is {scale} = {}, {}.",
        &integer(1) / denominator,
        meanings.join(", ")
    );
    [vec![change], lines(statement, model, Claim::Lp)].concat()
}
