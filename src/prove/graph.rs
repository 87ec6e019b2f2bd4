//! The e-graph of one scope: classes of expressions that are equal on it, with what is known of them.
//!
//! A class has the range that its members share, and what any member has been shown to have or to
//! lack. A proof follows a rewrite forward only, from the form that is known to be defined.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use egg::{Analysis, DidMerge, EGraph, Id, Language};
use rustc_hash::FxHashMap;

use crate::expr::{Expr, Op, Shape};
use crate::numeric::Range;
use crate::theorems::{Derivation, Goal, Grounds, Property, Scope, Theorem, enclose};

/// An operator on classes. The expression is one that the node stands for; it is no part of its identity.
#[derive(Clone, Debug)]
struct Node {
    expr: Expr,
    children: Vec<Id>,
}

impl Node {
    fn identity(&self) -> (&Op, &Shape, &[Id]) {
        (self.expr.op(), self.expr.shape(), &self.children)
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.identity().cmp(&other.identity())
    }
}

impl Language for Node {
    type Discriminant = Op;

    fn discriminant(&self) -> Op {
        self.expr.op().clone()
    }

    fn matches(&self, other: &Self) -> bool {
        (self.expr.op(), self.expr.shape(), self.children.len())
            == (other.expr.op(), other.expr.shape(), other.children.len())
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

/// What is known of a class.
#[derive(Debug)]
struct Facts {
    range: Range,
    /// Curvature, monotonicity and signs, each derived for some member.
    proved: Vec<Property>,
    /// Whether samples left each property standing.
    sampled: Vec<(Property, bool)>,
}

struct FactAnalysis;

impl Analysis<Node> for FactAnalysis {
    type Data = Facts;

    fn make(graph: &mut EGraph<Node, Self>, node: &Node, _: Id) -> Facts {
        let args: Vec<Range> = node.children.iter().map(|&child| graph[child].data.range).collect();
        let range = if args.len() == node.expr.args().len() {
            enclose(&node.expr, &args, &|_| Range::POSITIVE)
        } else {
            Range::ALL
        };
        Facts { range, proved: vec![], sampled: vec![] }
    }

    fn merge(&mut self, kept: &mut Facts, other: Facts) -> DidMerge {
        let range = kept.range.meet(other.range);
        // Only a new sign is passed up, so that a cycle of classes cannot narrow a range for ever.
        let sign = |range: Range| range * Range::POSITIVE;
        let changed = DidMerge(sign(range) != sign(kept.range), sign(range) != sign(other.range));
        kept.range = range;
        kept.proved.extend(other.proved);
        kept.sampled.extend(other.sampled);
        changed
    }
}

/// What a rewriting theorem gave for a form, and how deep the search for its conditions went.
pub struct Edge {
    pub depth: u8,
    pub result: Option<(Expr, Grounds)>,
}

pub struct Graph {
    pub scope: Rc<Scope>,
    classes: EGraph<Node, FactAnalysis>,
    ids: FxHashMap<Expr, Id>,
    edges: FxHashMap<(Expr, &'static str), Edge>,
    derivations: FxHashMap<Goal, Rc<Derivation>>,
    /// Goals that are proved, and that their classes have not been told of. Most searches end
    /// before they ask a class.
    untold: Vec<Goal>,
}

impl Graph {
    pub fn new(scope: Rc<Scope>) -> Self {
        Self {
            scope,
            classes: EGraph::new(FactAnalysis),
            ids: FxHashMap::default(),
            edges: FxHashMap::default(),
            derivations: FxHashMap::default(),
            untold: vec![],
        }
    }

    fn add(&mut self, expr: &Expr) -> Id {
        if let Some(&id) = self.ids.get(expr) {
            return id;
        }
        // What lies under a binder or in a piece has a scope of its own, and stays out of this graph.
        let id = if matches!(
            expr.op(),
            Op::Bind(_) | Op::Piecewise | Op::Defined | Op::And | Op::Or | Op::Not
        ) {
            let opaque = Op::Unnamed(self.ids.len().to_string().into());
            self.classes.add(Node {
                expr: Expr::new(opaque, vec![], expr.shape().clone()),
                children: vec![],
            })
        } else {
            let children = expr.args().iter().map(|arg| self.add(arg)).collect();
            self.classes.add(Node { expr: expr.clone(), children })
        };
        if expr.as_symbol().is_some() {
            self.classes[id].data.range = self.scope.range(expr);
        }
        self.ids.insert(expr.clone(), id);
        id
    }

    fn facts(&mut self, expr: &Expr) -> &mut Facts {
        let id = self.add(expr);
        &mut self.classes[id].data
    }

    pub fn range(&mut self, expr: &Expr) -> Range {
        self.facts(expr).range
    }

    /// The derivation of this very goal.
    pub fn derivation(&self, goal: &Goal) -> Option<Rc<Derivation>> {
        self.derivations.get(goal).cloned()
    }

    /// Whether some form of the subject has the property, so that a rewrite may lead to a proof.
    pub fn class_has(&mut self, goal: &Goal) -> bool {
        for proved in std::mem::take(&mut self.untold) {
            self.facts(&proved.subject).proved.push(proved.property);
        }
        self.facts(&goal.subject).proved.contains(&goal.property)
    }

    pub fn record(&mut self, derivation: &Rc<Derivation>) {
        self.derivations.insert(derivation.goal.clone(), derivation.clone());
        self.untold.push(derivation.goal.clone());
    }

    /// Whether samples leave the goal standing. One look serves the whole class.
    pub fn survives(&mut self, goal: &Goal, sample: impl FnOnce() -> bool) -> bool {
        let sampled = &mut self.facts(&goal.subject).sampled;
        if !sampled.iter().any(|(property, _)| *property == goal.property) {
            sampled.push((goal.property, sample()));
        }
        !sampled.contains(&(goal.property, false))
    }

    pub fn edge(&self, expr: &Expr, theorem: &'static Theorem) -> Option<&Edge> {
        self.edges.get(&(expr.clone(), theorem.name))
    }

    /// Keeps the result of a rewrite, and joins the classes of the two forms.
    pub fn add_edge(&mut self, expr: &Expr, theorem: &'static Theorem, edge: Edge) {
        if let Some((form, _)) = &edge.result {
            let (from, to) = (self.add(expr), self.add(form));
            self.classes.union(from, to);
            // egg times a rebuild for its log, and the first use of its clock spins for milliseconds.
            quanta::with_clock(&quanta::Clock::mock().0, || self.classes.rebuild());
        }
        self.edges.insert((expr.clone(), theorem.name), edge);
    }
}
