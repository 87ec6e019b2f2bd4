//! Whole reports, as a student reads them.

use crate::command::Desk;

#[test]
fn reports_read_as_expected() {
    let questions: [(&str, &[&str]); 9] = [
        ("log_det", &["log(det(X))"]),
        ("gap_in_the_domain", &["x^2/y"]),
        ("perspective", &["t*log(exp(x/t) + exp(y/t)) for t > 0", "--claim", "convex"]),
        ("calculus", &["log((exp(x) - 1)/x) for x > 0", "--claim", "convex"]),
        ("region", &["x^3", "--claim", "convex"]),
        ("parameter", &["f(x) = x^a for x > 0", "--claim", "convex"]),
        ("blocks", &["norm(X*w - y)", "--claim", "convex"]),
        ("not_strongly_convex", &["x^4", "--claim", "strongly-convex"]),
        ("unknown", &["x^2 + y*loggamma(y) for 1 <= y <= 3", "--claim", "convex"]),
    ];
    for (name, arguments) in questions {
        insta::assert_snapshot!(name, Desk::new().run(arguments).out);
    }
}

/// Each `console` block of the README is a command and all that it prints.
#[test]
fn the_readme_shows_real_output() {
    let blocks: Vec<&str> =
        include_str!("../../README.md").split("```console\n$ convexcheck ").skip(1).collect();
    assert!(!blocks.is_empty());
    for block in blocks {
        let (command, shown) = block.split("```").next().unwrap().split_once('\n').unwrap();
        let (statement, options) = command[1..].split_once('"').unwrap();
        let arguments: Vec<&str> =
            [statement].into_iter().chain(options.split_whitespace()).collect();
        assert_eq!(Desk::new().run(&arguments).out, shown, "{command}");
    }
}
