//! The worked assignment, and the files that `grade` reads and writes.

use insta::assert_snapshot;
use serde_json::Value;

use crate::command::{Desk, Run};

const KEY: &str = "
[[question]]
id = \"q1\"
statement = \"log(det(X))\"
claim = \"concave\"      # students answer yes or no
points = 2

[[question]]
id = \"q2\"
kind = \"gradient\"
statement = \"x² + y³\"
";
const SHEET: &str = "student,q1,q2\n007,yes,\"(2x, 3y²)\"\nzoë,no,\n";
const GRADEBOOK: &str = "student,q1,q2,total,review\n007,2,1,3,\nzoë,0,0,0,\n";

fn grade(desk: &Desk, sheet: impl AsRef<[u8]>, options: &[&str]) -> Run {
    desk.write("key.toml", KEY);
    desk.write("answers", sheet);
    desk.run(&[&["grade", "key.toml", "answers"], options].concat())
}

fn homework(desk: &Desk, options: &[&str]) -> Run {
    desk.write("key.toml", include_str!("../../examples/homework/key.toml"));
    desk.write("answers.csv", include_str!("../../examples/homework/answers.csv"));
    desk.write("marks.csv", include_str!("../../examples/homework/marks.csv"));
    desk.run(&[&["grade", "key.toml", "answers.csv", "--marks", "marks.csv"], options].concat())
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn windows_1252(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1252.encode(text).0.into()
}

/// What a page says to the student, without the proofs and pictures, which have tests of their own.
fn comments(page: &str) -> String {
    let is_comment = |line: &&str| line.starts_with("<h2>") || line.starts_with("<p>");
    let outside =
        page.split("<details class").map(|part| part.rsplit("</details>").next().unwrap());
    let lines = outside.flat_map(str::lines).filter(is_comment);
    let text = |line: &str| line.split(['<', '>']).step_by(2).collect::<String>() + "\n";
    lines.map(text).collect()
}

#[test]
fn the_worked_assignment_gives_the_same_bytes_on_any_number_of_cores() {
    let desk = Desk::new();
    let run = homework(&desk, &["--out", "a", "--jobs", "1"]);
    assert_eq!((run.status, &run.out), (0, &desk.read("a/gradebook.csv")));
    assert_snapshot!("gradebook", run.out);
    assert_snapshot!("review", desk.read("a/review.csv"));
    assert_snapshot!("verification", desk.run(&["grade", "--check", "key.toml"]).out);
    assert_snapshot!(
        "feedback",
        ["0108", "0233"].map(|id| comments(&desk.read(&format!("a/feedback/{id}.html")))).concat()
    );
    assert!(desk.read("a/feedback/0108.html").contains("<svg"));

    homework(&desk, &["--out", "b", "--jobs", "3"]);
    let pages = desk.list("a/feedback").into_iter().map(|name| format!("feedback/{name}"));
    for file in pages.chain(["gradebook.csv", "review.csv", "summary.html"].map(String::from)) {
        assert!(desk.read(&format!("a/{file}")) == desk.read(&format!("b/{file}")), "{file}");
    }
}

#[test]
fn the_worked_assignment_has_the_same_marks_in_other_forms() {
    let desk = Desk::new();
    let clean = homework(&desk, &[]).out;
    let sheet = desk.read("answers.csv");
    let mut rows = csv::Reader::from_reader(sheet.as_bytes());
    let headings = rows.headers().unwrap().clone();
    let mut long =
        String::from("\u{feff}Sheet 3\r\n\r\nTimestamp;Student ID;Question;Response\r\n");
    for row in rows.records().map(Result::unwrap) {
        for (id, answer) in headings.iter().zip(&row).skip(1) {
            long += &format!(
                "1.2.2030;{};{};\"{}\"\r\n",
                &row[0],
                id.to_uppercase(),
                answer.replace('\n', "\r\n")
            );
        }
    }
    desk.write("long.txt", utf16(&long, u16::to_le_bytes));
    desk.write(
        "key.toml",
        utf16(
            &desk.read("key.toml").replace('\n', "\r\n").replace("kind", "Kind"),
            u16::to_be_bytes,
        ),
    );
    desk.write("book.xlsx", include_bytes!("../../examples/homework/answers.xlsx"));
    for file in ["long.txt", "book.xlsx"] {
        assert_eq!(
            desk.run(&["grade", "key.toml", file, "--marks", "marks.csv"]).out,
            clean,
            "{file}"
        );
    }
}

#[test]
fn every_form_of_a_sheet_gives_the_same_gradebook() {
    let desk = Desk::new();
    let text = |text: &str| text.as_bytes().to_vec();
    for sheet in [
        text(SHEET),
        text(&format!("\u{feff}{}", SHEET.replace('\n', "\r\n"))),
        text(&SHEET.replace('\n', "\r")),
        utf16(&format!("\u{feff}{SHEET}"), u16::to_be_bytes),
        utf16(SHEET, u16::to_le_bytes),
        windows_1252(SHEET),
        text("student\tq1\tq2\n007\tY\t(2x, 3y²)\nzoë\tFALSE\n"),
        text("sep=;\nHomework, week 3;;\n;;\n STUDENT ;Q2;Q1\n007;(2x, 3y²);TRUE\n\n;;\nzoë;;No\n"),
        text(
            "Timestamp, Email Address, Q1: Is it concave?, Q2) Gradient\n1, 007, Yes, \"(2x, 3y²)\"\n2, zoë, n\n",
        ),
        text(&SHEET.replace('ë', "e\u{308}")),
        text(&format!("```csv\n{SHEET}```\n")),
        text("| student | q1 | q2 |\n|---|:---:|---|\n| 007 | yes | (2x, 3y²) |\n| zoë | no | |\n"),
        // It has a formula that the spreadsheet could not work out, and a space in its last cell.
        include_bytes!("far-cell.xlsx").into(),
        text("question,student,answer\nq2,007,\"(2x, 3y²)\"\nq1,zoë,no\nQ1,007,yes\n"),
    ] {
        let run = grade(&desk, &sheet, &[]);
        assert_eq!(run.out, GRADEBOOK, "{}\n{}", String::from_utf8_lossy(&sheet), run.err);
    }
    desk.write("key.toml", windows_1252(KEY));
    assert_eq!(desk.run(&["grade", "key.toml", "answers"]).out, GRADEBOOK);
}

#[test]
fn what_is_amiss_with_a_sheet_is_reported_and_no_row_is_dropped() {
    let desk = Desk::new();
    for (sheet, rows, report) in [
        (
            "student,q1,q2\na,yes\n\nA,no",
            "a,2,0,2,duplicate student\nA,0,0,0,duplicate student\n",
            "duplicate student `A` in rows 2 and 4",
        ),
        ("student,q1,q9\na,yes,no", "a,2,,2,q2\n", "unknown columns were ignored: `q9`"),
        ("student,q1\na,yes", "a,2,,2,q2\n", "q2 is missing"),
        ("student,q1,q2\n,yes", "(row 2),2,0,2,no student id\n", "row 2 names no student"),
        ("student,q1,q2\na,yes,[2x, 3y^2]", "a,,,0,\"q1; q2\"\n", "more cells than headings"),
        (
            "student,question,answer\na,q1,yes\na,q1,no\na,q2,",
            "a,,0,0,q1\n",
            "more than one answer",
        ),
        (
            "student,question,answer\na,q1,yes\na,q2,\nb,q7,no",
            "a,2,0,2,\nb,0,0,0,unknown question\n",
            "`q7`, which is not in the key",
        ),
        (&format!("student,q1,q2\na,yes,{}", "(".repeat(9000)), "a,2,,2,q2\n", "longer than"),
    ] {
        let run = grade(&desk, sheet, &[]);
        assert_eq!(run.out, format!("student,q1,q2,total,review\n{rows}"));
        assert!(run.status == 0 && run.err.contains(report), "{run:?}");
    }
    for (sheet, cause) in [
        ("student,q1,q2\na,\"yes\nb,no\nc,\"no\"\n", "quote that opens on line 2"),
        ("who,q1,q2\na,yes", "--student-column"),
        ("student,one,two\na,yes", "columns for the questions are missing"),
        ("PK\u{3}\u{4}", "not a readable xlsx"),
        ("", "it is empty"),
    ] {
        let run = grade(&desk, sheet, &[]);
        assert!(run.status == 2 && run.out.is_empty() && run.err.contains(cause), "{run:?}");
    }
}

#[test]
fn manual_marks_override_the_answer_that_they_were_given_for() {
    let desk = Desk::new();
    let sheet = "student,q1,q2\n-a,-maybe,\n";
    assert!(grade(&desk, sheet, &["--out", "out"]).out.ends_with("'-a,,0,0,q1\n"));
    let filled = desk.read("out/review.csv").replace("q1,,", "q1,\"1,5\",close");
    desk.write("out/review.csv", &filled);

    let options = ["--marks", "out/review.csv", "--out", "out"];
    assert!(grade(&desk, sheet, &options).out.ends_with("'-a,1.5,0,1.5,\n"));
    assert!(desk.read("out/feedback/_a.html").contains("Marked by hand. close"));
    let changed = grade(&desk, sheet.replace("-maybe", "perhaps"), &options);
    assert!(changed.out.ends_with(",q1\n") && changed.err.contains("was not used"), "{changed:?}");
    grade(&desk, sheet, &["--out", "out"]);
    assert_eq!(desk.read("out/review.csv"), filled);

    for (row, cause) in [
        ("q1,3,1", "more than the 2"),
        ("q9,1,1", "no question `q9`"),
        ("q1,1,2", "version is `2`"),
    ] {
        desk.write("marks.csv", format!("student,question,points,version\n-a,{row}\n"));
        let run = grade(&desk, sheet, &["--marks", "marks.csv"]);
        assert!(run.status == 2 && run.err.contains(cause), "{run:?}");
    }
}

#[test]
fn a_manual_mark_goes_to_its_own_student() {
    let desk = Desk::new();
    desk.write("marks.csv", "student,question,points\nZoe\u{308},q1,1\na b,q1,2\nc d,q1,0.5\n");
    let run =
        grade(&desk, "student,q1,q2\nzoë,no\na_b,no\na b,no\nc_d,no\n", &["--marks", "marks.csv"]);
    assert!(run.out.ends_with("zoë,1,0,1,\na_b,0,0,0,\na b,2,0,2,\nc_d,0.5,0,0.5,\n"), "{run:?}");
}

#[test]
fn students_text_stays_text() {
    let desk = Desk::new();
    let sheet = "student,q1,q2\n../../up,<script>,=1+\n=SUM(A1),no\n<i>,no\n[i],no\nCON,no\n";
    let run = grade(&desk, sheet, &["--out", "out"]);
    assert!(run.out.contains("\n'=SUM(A1),") && desk.read("out/review.csv").contains(",'=1+,"));
    assert_eq!(
        desk.list("out/feedback"),
        ["CON_.html", "_SUM_A1_.html", "______up.html", "_i_.html", "_i_~2.html"]
    );
    assert_eq!(desk.list("."), ["answers", "key.toml", "out"]);
    assert!(desk.read("out/feedback/______up.html").contains("<pre>&lt;script&gt;</pre>"));
    assert!(!desk.read("out/summary.html").contains("<i>"));
}

#[test]
fn the_summary_counts_wrong_answers_by_their_meaning() {
    let desk = Desk::new();
    grade(&desk, "student,q1,q2\na,no\nb,FALSE\nc,n\nd,yes\n", &["--out", "out"]);
    assert!(desk.read("out/summary.html").contains("<tr><td>3</td><td><pre>no</pre>"));
}

#[test]
fn gradescope_gets_one_submission() {
    let desk = Desk::new();
    let sheet = "student,q1,q2\na,yes,(\nb,no\n";
    assert_eq!(grade(&desk, sheet, &["--gradescope", "results.json"]).status, 2);
    assert_eq!(grade(&desk, sheet, &["--gradescope", "results.json", "--student", "a"]).status, 0);
    let results: Value = serde_json::from_str(&desk.read("results.json")).unwrap();
    assert_eq!(results["score"], 2.0);
    assert_eq!(
        (&results["tests"][0]["max_score"], &results["tests"][0]["status"]),
        (&2.0.into(), &"passed".into())
    );
    assert!(results["tests"][1].get("score").is_none());
}
