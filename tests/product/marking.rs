//! What each kind of question makes of answers, and of keys.

use crate::command::Desk;

const REVIEW: &str = "";

/// Marks the answers to one question, which is worth 1 point.
#[track_caller]
fn assert_marks(fields: &str, expected: &[(&str, &str)]) {
    let desk = Desk::new();
    desk.write("key.toml", format!("[[question]]\nid = 'q'\n{fields}"));
    let rows: String =
        (0..).zip(expected).map(|(id, (answer, _))| format!("{id},\"{answer}\"\n")).collect();
    desk.write("answers.csv", format!("student,q\n{rows}"));
    let run = desk.run(&["grade", "key.toml", "answers.csv"]);
    let marks = run.out.lines().skip(1).map(|row| row.split(',').nth(1).unwrap());
    let found: Vec<(&str, &str)> = expected.iter().map(|(answer, _)| *answer).zip(marks).collect();
    assert_eq!(found, expected, "{}", run.err);
}

#[test]
fn yes_or_no_must_be_plain() {
    assert_marks(
        "statement = 'x^2'\nclaim = 'Convex'",
        &[
            ("Yes.", "1"),
            ("yes, it is convex", "1"),
            ("not convex", "0"),
            ("concave", REVIEW),
            ("no, convex", REVIEW),
            ("not not convex", REVIEW),
            ("yes if x > 0", REVIEW),
        ],
    );
}

#[test]
fn properties_earn_what_they_imply() {
    assert_marks(
        "kind = 'properties'\nstatement = 'exp(x)'",
        &[
            ("convex and quasi-concave", "1"),
            ("log-convex", "0.67"),
            ("quasiconvex", "0.33"),
            ("convex, concave", "0"),
            ("none", "0"),
            ("not convex or not concave", REVIEW),
            ("not both convex and concave", REVIEW),
        ],
    );
    assert_marks(
        "kind = 'properties'\nstatement = 'sin(x)'",
        &[("none", "1"), ("neither convex nor concave", "1")],
    );
}

#[test]
fn a_students_own_points_are_checked_exactly() {
    let question = |statement: &str, claim: &str| {
        format!("kind = 'counterexample'\nstatement = \"{statement}\"\nclaim = '{claim}'")
    };
    assert_marks(
        &question("1/x^2", "convex"),
        &[
            ("x1 = -1, x2 = 100", "1"),
            ("(-1, 1)", "1"),
            ("1 and 2", "0"),
            ("1, 1", "0"),
            ("sqrt(2), -1", REVIEW),
        ],
    );
    assert_marks(
        &question("x^3", "convex"),
        &[("-1.000000000000000000001, 1, t = 0.5", "1"), ("-1, 1, t = 0.5", "0")],
    );
    assert_marks(
        &question("f(x) = x'*A*x", "convex"),
        &[("A = [-1 0; 0 1], x = (1, 0), y = (-1, 0)", "1"), ("(1, 0), (-1, 0)", REVIEW)],
    );
    assert_marks(&question("exp(x) >= 1 + 2*x", "true"), &[("x = 1", "1"), ("0", "0")]);
}

#[test]
fn a_formula_is_judged_by_its_values() {
    assert_marks(
        "kind = 'gradient'\nstatement = \"f(x) = x'*A*x\"",
        &[("(A + A')x", "1"), ("x'*(A + A')", "1"), ("2Ax", "0"), ("A", REVIEW)],
    );
    assert_marks("kind = 'gradient'\nstatement = 'x*y^2'", &[("y^2, 2xy", "1"), ("2xy, y^2", "0")]);
    // The second is right wherever it is defined.
    assert_marks(
        "kind = 'gradient'\nstatement = 'x^2'",
        &[("f'(x) = x + x", "1"), ("2*x^2/x", REVIEW), ("2x for x > 0", REVIEW)],
    );
    assert_marks("kind = 'gradient'\nstatement = 'norm(x)'", &[("x/norm(x) for x != 0", "1")]);
    assert_marks("kind = 'gradient'\nstatement = 'sqrt(x)'", &[("1/(2 sqrt(x)) for x > 0", "1")]);
}

#[test]
fn a_tuple_in_the_order_of_the_formula_is_not_wrong_unless_a_head_says_so() {
    let (by_letter, as_written) = ("(-x^2/t^2, 2x/t)", "(2x/t, -x^2/t^2)");
    assert_marks(
        "kind = 'gradient'\nstatement = 'x^2/t'",
        &[(by_letter, "1"), (as_written, REVIEW), ("(x, t)", "0")],
    );
    assert_marks("kind = 'gradient'\nstatement = 'f(t, x) = x^2/t'", &[(as_written, "0")]);
    assert_marks(
        "kind = 'counterexample'\nstatement = 'x^3/t for t > 0'\nclaim = 'convex'",
        &[("(1, -2), (1, -1)", "1"), ("(-2, 1), (-1, 1)", REVIEW), ("(1, 1), (1, 2)", "0")],
    );
}

#[test]
fn a_restriction_to_integers_is_not_overlooked() {
    assert_marks(
        "kind = 'conjugate'\nstatement = 'x^2'",
        &[("y^2/4 for y in R", "1"), ("y^2/4 for y in Z", REVIEW)],
    );
    assert_marks(
        "kind = 'range'\nstatement = 'f(x) = a*x'\nclaim = 'convex'\nparameter = 'a'\nanswer = 'all'",
        &[("a in R", "1"), ("a is integer", REVIEW)],
    );
}

#[test]
fn a_conjugate_needs_its_domain() {
    assert_marks(
        "kind = 'conjugate'\nstatement = 'exp(x)'",
        &[
            ("y log y - y, y >= 0", "1"),
            ("-entr(y) - y", "1"),
            ("y*log(y) - y for y > 0", "0.5"),
            ("y*log(y)", "0"),
            ("sup(x*y - exp(x) for x in R)", REVIEW),
        ],
    );
    assert_marks(
        "kind = 'conjugate'\nstatement = 'norm(x, 1)'",
        &[
            ("0 if ||y||_inf <= 1; inf otherwise", "1"),
            ("0 for -1 <= y <= 1", "1"),
            ("0 for norm(y) <= 1", "0.5"),
        ],
    );
}

#[test]
fn ranges_are_compared_exactly() {
    assert_marks(
        "kind = 'range'\nstatement = 'f(x, y) = x^2 + a*x*y + 2*y^2'\nclaim = 'convex'\nparameter = 'a'\nanswer = '|a| <= 2*sqrt(2)'",
        &[
            ("a^2 <= 8", "1"),
            ("[-sqrt(8), 0) ∪ {0} ∪ (0, sqrt(8)]", "1"),
            ("a ∈ (-2√2, 2√2)", "0.5"),
            ("-2.83 <= a <= 2.83", "0"),
            ("all a", "0"),
            ("sin(a) >= 0", REVIEW),
        ],
    );
}

#[test]
fn an_example_is_decided_for_itself() {
    assert_marks(
        "kind = 'example'\nholds = ['log-concave']\nfails = ['concave']",
        &[
            ("e^(-x^2)", "1"),
            ("y = exp(x)", "1"),
            ("x for x > 0", "0"),
            ("idk", REVIEW),
            ("log(-1 - x^2)", REVIEW),
        ],
    );
    assert_marks(
        "kind = 'example'\nfails = ['convex', 'concave']",
        &[("x^3", "1"), ("a*x^2", REVIEW)],
    );
}

#[test]
fn a_reformulation_needs_both_form_and_meaning() {
    let question = |statement: &str, form: &str| {
        format!("kind = 'reformulation'\nstatement = '{statement}'\nform = '{form}'")
    };
    assert_marks(
        &question("x*log(x)", "dcp"),
        &[("-entr(x)", "1"), ("x*log(x)", "0"), ("entr(x)", "0")],
    );
    assert_marks(
        &question("(x^2 + 1)^2", "dcp"),
        &[("square(square(x) + 1)", "1"), ("square(square(x) - 1) + 4*x^2", "0")],
    );
    assert_marks(
        &question("f(x) = a*x^2 for a >= 0", "dcp"),
        &[("a*square(x)", "1"), ("(a - 1)*x^2 + x^2", "0")],
    );
    assert_marks(
        &question("minimize norm(A*x - b, inf)", "lp"),
        &[
            ("maximize -t s.t. -t <= Ax - b, Ax - b <= t", "1"),
            ("minimize sum(t) s.t. -t <= A*x - b <= t", "0"),
            ("minimize 2*t s.t. -t <= A*x - b <= t", REVIEW),
        ],
    );
    assert_marks(
        &question("minimize abs(x - b)", "lp"),
        &[
            ("minimize t over x, t s.t. -t <= x - b <= t", "1"),
            ("minimize t over x, t, b s.t. -t <= x - b <= t", REVIEW),
            ("minimize t over t s.t. -t <= x - b <= t", REVIEW),
        ],
    );
    // CVXPY's cube is defined only from zero up.
    assert_marks(&question("{ x : x <= 1 }", "dcp"), &[("x^3 <= 1", "0")]);
    assert_marks(&question("{ x : 0 <= x <= 1 }", "dcp"), &[("x^3 <= 1, x >= 0", "1")]);
    assert_marks(&question("x*x*x for x >= 0", "dcp"), &[("x^3", "1")]);
    let fraction = "minimize x^2/y + y subject to y >= 1";
    assert_marks(
        &question(fraction, "socp"),
        &[
            ("minimize t + y s.t. norm([2x, t - y]) <= t + y, y >= 1", "1"),
            ("minimize t + y s.t. norm([x, t - y]) <= t + y, y >= 1", "0"),
        ],
    );
    assert_marks(
        &question(fraction, "sdp"),
        &[("minimize t + y s.t. [[t, x], [x, y]] >> 0, y >= 1", "1")],
    );
}

#[test]
fn a_derivation_must_be_true_and_arrive() {
    assert_marks(
        "kind = 'derivation'\nstatement = 'x^2 + y^2 >= 2*x*y'",
        &[
            ("x^2 + y^2 = (x - y)^2 + 2xy # a square\n>= 2xy", "1"),
            ("x^2 >= x*y; y^2 >= x*y; x^2 + y^2 >= 2*x*y", "0"),
            ("x^2 >= 0; y^2 >= 0", REVIEW),
            ("- (x - y)^2 >= 0\n- x^2 + y^2 >= 2xy", REVIEW),
            ("(1) (x - y)^2 >= 0\n(2) 2xy <= x^2 + y^2", REVIEW),
            ("2xy <= x^2 + y^2; x^2 + y^2 >= 2xy", REVIEW),
            ("1 > 0; x^2 + y^2 >= 2*x*y", REVIEW),
            ("suppose not; x^2 + y^2 < 2*x*y", REVIEW),
        ],
    );
}

#[test]
fn a_false_key_is_refused_with_the_evidence() {
    let desk = Desk::new();
    for (fields, evidence) in [
        ("statement = 'x*y'\nclaim = 'convex'\nanswer = true", "point a"),
        ("statement = 'x^2'\nclaim = 'convex'\nanswer = 'no'", "convex: proved"),
        ("kind = 'properties'\nstatement = 'x^3'\nanswer = ['convex']", "point a"),
        ("kind = 'counterexample'\nstatement = 'x^2'\nclaim = 'convex'", "convex: proved"),
        ("kind = 'gradient'\nstatement = 'x^3'\nanswer = '2*x^2'", "left side"),
        ("kind = 'conjugate'\nstatement = 'x^4 + exp(x)'\nanswer = '-2'", "Fenchel"),
        (
            "kind = 'range'\nstatement = 'f(x) = x^p for x > 0'\nclaim = 'convex'\nparameter = 'p'\nanswer = 'all'",
            "point a",
        ),
        (
            "kind = 'range'\nstatement = 'f(x) = x^p for x > 0'\nclaim = 'convex'\nparameter = 'p'\nanswer = 'p >= 1'",
            "convex: proved",
        ),
        ("kind = 'example'\nholds = 'convex'\nfails = 'quasiconvex'", "no such function"),
        ("kind = 'derivation'\nstatement = 'x^2 >= x'", "left side"),
    ] {
        desk.write("key.toml", format!("[[question]]\nid = 'q'\n{fields}"));
        let run = desk.run(&["grade", "--check", "key.toml"]);
        assert!(
            run.status == 1 && run.out.is_empty() && run.err.contains(evidence),
            "{fields}\n{run:?}"
        );
    }
}

#[test]
fn a_malformed_key_names_the_cause() {
    let desk = Desk::new();
    let question = "[[question]]\nid = 'q'\nstatement = 'x'\nclaim = 'convex'\n";
    for (key, cause) in [
        (format!("version = 2\n{question}"), "version is `2`"),
        (format!("{question}pionts = 2"), "`pionts` is not a field"),
        (format!("{question}points = -1"), "points are a number"),
        (format!("{question}answer = 'perhaps'"), "not a plain yes or no"),
        (question.repeat(2), "two questions have the id q"),
        (question.replace("claim", "clam"), "is `clam` meant"),
        (question.replace("'x'", r#""\frac{x}{2}""#), "single quotes"),
        (String::new(), "no questions"),
    ] {
        desk.write("key.toml", &key);
        let run = desk.run(&["grade", "--check", "key.toml"]);
        assert!(run.status == 2 && run.err.contains(cause), "{key}\n{run:?}");
    }
}

#[test]
fn what_cannot_be_worked_out_is_taken_on_trust_and_says_so() {
    let desk = Desk::new();
    let question = "[[question]]\nid = 'q'\nkind = 'conjugate'\nstatement = 'x^4 + exp(x)'\n";
    desk.write("key.toml", question);
    assert!(desk.run(&["grade", "--check", "key.toml"]).err.contains("state the `answer`"));
    desk.write("key.toml", format!("{question}answer = 'y^2'"));
    desk.write("answers.csv", "student,q\na,y*y\n");
    let run = desk.run(&["grade", "key.toml", "answers.csv"]);
    assert!(run.out.ends_with("a,1,1,\n") && run.err.contains("taken on trust"), "{run:?}");
}
