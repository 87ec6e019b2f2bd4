//! Conditions such as `x_i >= 0`, which are on every entry.

use super::Parser;
use crate::expr::Dim;
use crate::syntax::{Clause, Document, Form, Name, Node, Set, Subscript, Term};

/// What the clauses outside any binder say of names.
#[derive(Default)]
struct Declared {
    /// The letters that have a range, with its ends.
    ranges: Vec<(Name, Node, Node)>,
    /// The names that are compared with something, and so may not run over their whole range.
    narrowed: Vec<Name>,
    /// The vectors whose length is not `n`.
    of_other_length: Vec<Name>,
}

impl Declared {
    fn of(document: &Document) -> Self {
        let mut declared = Self::default();
        for clause in document.clauses() {
            match clause {
                Clause::Member { item, set: Set::Range(first, last), .. } => {
                    declared.ranges.extend(
                        item.name().map(|name| (name.clone(), first.clone(), last.clone())),
                    );
                }
                Clause::Member { item, set: Set::Reals(_, shape), .. }
                    if shape.rows != Dim::named("n") =>
                {
                    declared
                        .of_other_length
                        .extend(item.name().filter(|_| shape.is_vector()).cloned());
                }
                Clause::Holds(node) if let Term::Compare(sides, _) = &*node.term => {
                    declared.narrowed.extend(sides.iter().filter_map(Node::name).cloned());
                }
                _ => {}
            }
        }
        declared
    }
}

/// The array and the letter of `x[i]`.
fn entry(side: &Node) -> Option<(&Node, &Name)> {
    let Term::Index(array, subscripts) = &*side.term else { return None };
    let [Subscript::At(index)] = subscripts.as_slice() else { return None };
    Some((array, index.name()?))
}

impl Parser<'_> {
    pub(super) fn read_entrywise(&mut self, document: &mut Document) {
        if self.glossary.indices.is_empty() {
            return;
        }
        let declared = Declared::of(document);
        let is_relation = matches!(document.form, Form::Relation);
        for clause in &mut document.conditions {
            self.on_every_entry(clause, &declared, false);
        }
        for clause in &mut document.constraints {
            self.on_every_entry(clause, &declared, is_relation);
        }
    }

    /// Puts `x` for `x[i]`, if one letter counts in the clause and stands nowhere else in it.
    fn on_every_entry(&mut self, clause: &mut Clause, declared: &Declared, is_claimed: bool) {
        let (sides, ends): (&mut [Node], Vec<&Node>) = match clause {
            Clause::Holds(Node { term, .. }) => match &mut **term {
                Term::Compare(sides, _) => (sides, vec![]),
                _ => return,
            },
            Clause::Member { item, set: Set::Interval([(_, low), (_, high)]), .. } => {
                (std::slice::from_mut(item), vec![low, high])
            }
            Clause::Member { item, .. } => (std::slice::from_mut(item), vec![]),
            Clause::Is { .. } => return,
        };
        let letters = sides.iter().filter_map(|side| Some(entry(side)?.1));
        let letters: Vec<&Name> = letters.filter(|l| self.glossary.indices.contains(*l)).collect();
        let Some(letter) = letters.first().map(|&letter| letter.clone()) else { return };
        let range = declared.ranges.iter().find(|(name, ..)| *name == letter);

        // A claim holds for each value of a declared letter anyway. Any other letter that is left
        // over is refused as an index, so only a declared one must be looked for.
        let is_plain = |side: &Node| match entry(side) {
            Some((array, own)) if *own == letter => !array.mentions(own),
            _ => !side.mentions(&letter),
        };
        if letters.iter().any(|&other| *other != letter)
            || range.is_some()
                && (is_claimed
                    || declared.narrowed.contains(&letter)
                    || !sides.iter().chain(ends).all(is_plain))
        {
            return;
        }
        for side in sides {
            let Some((array, _)) = entry(side).filter(|(_, own)| **own == letter) else { continue };
            self.note(format!("a condition on {} is on every entry", self.text(side.span)));
            let part = range.filter(|(_, first, last)| {
                !first.number().is_some_and(|first| first.is_one())
                    || last.name().is_none_or(|n| **n != *"n")
                    || array.name().is_some_and(|name| declared.of_other_length.contains(name))
            });
            *side = match part {
                Some((_, first, last)) => {
                    let slice = Subscript::Between(Some(first.clone()), Some(last.clone()));
                    Node::new(Term::Index(array.clone(), vec![slice]), side.span)
                }
                None => array.clone(),
            };
        }
    }
}
