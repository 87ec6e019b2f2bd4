//! Normal forms, and the forms derived from them, agree with the expression as typed.

use super::random::Generator;
use super::{failure_of, function_of};
use crate::algebra::{domain_of, expand, normalize, sides, written_out};
use crate::effort::Effort;
use crate::expr::{Expr, Rel};
use crate::statement::Statement;

#[test]
fn every_form_is_defined_and_equal_where_the_typed_expression_is() {
    let mut compared = 0;
    for seed in 0..300 {
        let source = Generator::new(seed).function();
        let Ok(statement) = Statement::parse(&source) else { continue };
        let typed = function_of(&statement);
        let is_defined = [typed.compare(Rel::Equal, typed)];
        let normal = normalize(typed);
        let mut forms: Vec<Expr> =
            [Some(normal.clone()), expand(&normal), Some(written_out(&normal))]
                .into_iter()
                .flatten()
                .collect();
        forms.dedup();

        for form in forms {
            let needs = domain_of(&form).into_iter().filter(|needed| sides(needed).is_some());
            for relation in needs.chain([typed.compare(Rel::Equal, &form)]) {
                let failure = failure_of(relation.clone(), &statement, &is_defined, Effort::Quick);
                assert_eq!(failure, None, "{source}: {relation}");
                compared += 1;
            }
        }
    }
    assert!(compared > 500, "{compared}");
}
