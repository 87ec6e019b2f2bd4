#!/usr/bin/env python3
"""Grades a generated class of 20 questions, in which a fifth of the answers are distinct formulas.

usage: benchmarks/grading.py BINARY [STUDENTS]

Runs on two cores and writes every feedback page. Fails if a mark is not the expected one, or if a
class of 1,000 takes more than 30 seconds or 500 MB.
"""

import csv
import io
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

MOST_SECONDS = 30
MOST_MEGABYTES = 500


@dataclass
class Question:
    fields: dict[str, str]
    # In an answer, K is a number that is different for each student.
    right: list[str]
    wrong: list[str]


def yes_no(statement: str, claim: str, holds: bool) -> Question:
    yes, no = ["yes", "Y", "TRUE"], ["no", "n", "False"]
    return Question({"statement": statement, "claim": claim}, yes if holds else no, no if holds else yes)


QUESTIONS = [
    Question(
        {"kind": "gradient", "statement": "log(exp(x) + exp(y))"},
        ["[K*exp(x), K*exp(y)]/(K*exp(x) + K*exp(y))", "[exp(x + K), exp(y + K)]/(exp(x + K) + exp(y + K))"],
        ["[exp(x), exp(y)]/(K + exp(x) + exp(y))", "[exp(K*x), exp(y)]/(exp(x) + exp(y))"],
    ),
    Question(
        {"kind": "hessian", "statement": "x^2/y for y > 0"},
        ["[[2*K*y^2, -2*K*x*y], [-2*K*x*y, 2*K*x^2]]/(K*y^3)", "[[2/y, -2*x/y^2], [-2*x/y^2, 2*(K*x)^2/(K^2*y^3)]]"],
        ["[[2/y, -2*x/y^2], [-2*x/y^2, K*x^2/y^3]]", "[[K/y, 0], [0, 2*x^2/y^3]]"],
    ),
    Question(
        {"kind": "conjugate", "statement": "-log(x)"},
        ["-1 - log(-K*y) + log(K) for y < 0", "log(-1/y) - 1 for K*y < 0"],
        ["-K - log(-y) for y < 0", "-1 - K*log(-y) for y < 0"],
    ),
    Question(
        {"kind": "gradient", "statement": "f(x) = norm(A*x - b)^2"},
        ["2*A'*(K*A*x - K*b)/K", "2*A'*(A*x + K*b) - 2*(K + 1)*A'*b"],
        ["K*A'*(A*x - b)", "2*A'*(A*x - K*b)"],
    ),
    Question({"kind": "properties", "statement": "x^3"}, ["quasilinear"], ["convex", "none"]),
    Question({"kind": "counterexample", "statement": "x*y", "claim": "convex"}, ["(1, -1), (-1, 1)"], ["(0, 0), (1, 1)"]),
    Question(
        {"kind": "range", "statement": "f(x, y) = x^2 + a*x*y + y^2", "claim": "convex", "parameter": "a", "answer": "[-2, 2]"},
        ["|a| <= 2", "a^2 <= 4"],
        ["a >= 0", "|a| <= 1"],
    ),
    Question({"kind": "example", "holds": "quasiconvex", "fails": "convex"}, ["x^3", "log(x)"], ["x^2", "sin(x)"]),
    Question({"kind": "reformulation", "statement": "sqrt(x^2 + 4)", "form": "dcp"}, ["norm([x, 2])"], ["norm([x, 4])"]),
    Question(
        {"kind": "derivation", "statement": "x^2 + y^2 >= 2*x*y"},
        ["(x - y)^2 >= 0; x^2 + y^2 >= 2*x*y"],
        ["x^2 >= x*y; y^2 >= x*y; x^2 + y^2 >= 2*x*y"],
    ),
    yes_no("log(det(X))", "concave", True),
    yes_no("x^2/y for y > 0", "convex", True),
    yes_no("x*y", "convex", False),
    yes_no("x*log(x)", "convex", True),
    yes_no("sqrt(abs(x))", "quasiconvex", True),
    yes_no("exp(-x^2)", "log-concave", True),
    yes_no("1/x^2", "convex", False),
    yes_no("{ (x, y) : x*y >= 1, x > 0 }", "convex", True),
    yes_no("lambda_max(X)", "concave", False),
    yes_no("log_sum_exp(x)", "convex", True),
]


def write_class(folder: Path, students: int) -> list[list[str]]:
    """Writes the key and the answers, and gives each student's expected marks."""
    ids = [f"q{number}" for number in range(1, len(QUESTIONS) + 1)]
    with (folder / "key.toml").open("w") as key:
        for name, question in zip(ids, QUESTIONS):
            key.write("[[question]]\n")
            key.writelines(f"{field} = {json.dumps(text)}\n" for field, text in {"id": name, **question.fields}.items())

    dice = random.Random(1)
    expected: list[list[str]] = []
    with (folder / "answers.csv").open("w", newline="") as sheet:
        rows = csv.writer(sheet)
        rows.writerow(["student", *ids])
        for student in range(students):
            are_right = [dice.random() < 0.6 for _ in QUESTIONS]
            answers = [dice.choice(own.right if is_right else own.wrong) for own, is_right in zip(QUESTIONS, are_right)]
            rows.writerow([f"{student:05}", *(answer.replace("K", f"({(student + 21) / 10})") for answer in answers)])
            expected.append([str(int(is_right)) for is_right in are_right])
    return expected


def main() -> int:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    students = int(sys.argv[2]) if len(sys.argv) == 3 else 1000
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        expected = write_class(folder, students)
        files = [str(folder / "key.toml"), str(folder / "answers.csv"), "--out", str(folder / "out")]
        start = time.monotonic()
        run = subprocess.run([sys.argv[1], "grade", *files, "--jobs", "2"], capture_output=True, text=True, check=False)
        seconds = time.monotonic() - start
    if run.returncode != 0:
        sys.exit(run.stderr)

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    found = [mark for row in list(csv.reader(io.StringIO(run.stdout)))[1:] for mark in row[1:-2]]
    pairs = list(zip(found, (mark for row in expected for mark in row), strict=True))
    waiting = found.count("")
    mismarked = sum(mark not in ("", wanted) for mark, wanted in pairs)
    print(f"{len(pairs)} answers: {mismarked} marked wrongly, {waiting} left for review")
    print(f"{seconds:.1f} s, {usage.ru_utime + usage.ru_stime:.1f} s of processor time, {megabytes:.0f} MB")
    if waiting:
        print(run.stderr, file=sys.stderr)
    return int(mismarked > 0 or waiting > 0 or seconds > MOST_SECONDS or megabytes > MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
