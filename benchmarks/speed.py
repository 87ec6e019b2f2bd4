#!/usr/bin/env python3
"""Times convexcheck beside CVXPY, in one run, and prints ratios.

usage: benchmarks/speed.py BINARY [CASES.jsonl ...]

The cases default to the corpus. CVXPY must be installed, and BINARY should be a release build.
"""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import as_typed
import plain

REPEATS = 5
ASK_CVXPY = "import cvxpy as cp; print(cp.log_det(cp.Variable((3, 3), PSD=True)).is_concave())"

# A child's peak memory starts from its parent's, so a small parent does the measuring.
MEASURE = """
import os, sys, time
start = time.perf_counter()
_, _, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss, file=sys.stderr)
"""

Case = dict[str, Any]
Question = Callable[[], bool]


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str


def cost(command: list[str], keep_output: bool = True) -> Cost:
    done = subprocess.run(
        [sys.executable, "-I", "-S", "-c", MEASURE, *command],
        stdout=subprocess.PIPE if keep_output else subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        check=True,
    )
    seconds, cpu_seconds, kilobytes = map(float, done.stderr.split()[-3:])
    return Cost(seconds, cpu_seconds, kilobytes / 1024, done.stdout or "")


def batch(binary: str, cases: list[Case], jobs: int = 1, keep_output: bool = True) -> Cost:
    with tempfile.NamedTemporaryFile("w", suffix=".jsonl") as file:
        for case in cases:
            print(json.dumps({"statement": case["statement"], "claim": case["claim"]}), file=file)
        file.flush()
        return cost([binary, "batch", "--jobs", str(jobs), file.name], keep_output)


def answers(result: Cost) -> list[Case]:
    return [json.loads(line) for line in result.output.splitlines()]


def cvxpy_question(program: str) -> Question | None:
    """The program, already compiled, if CVXPY runs it and answers yes."""
    prepared: dict[str, Any] = {}
    exec(as_typed.PREAMBLE, prepared)  # noqa: S102 (running the program is what is timed)

    def ask() -> bool:
        names = dict(prepared)
        exec(code, names)  # noqa: S102
        return bool(names["answer"])

    try:
        code = compile(program, "question", "exec")
        return ask if ask() else None
    except Exception:  # noqa: BLE001 (however CVXPY refuses, it has not proved the claim)
        return None


def typed_program(answer: Case) -> str:
    try:
        return as_typed.program(plain.read(answer["reading"]), answer["claim"])
    except plain.Unreadable:
        return ""


def rewritten_program(binary: str, answer: Case) -> str:
    if answer["claim"] not in ("convex", "concave", "affine"):
        return ""
    command = [binary, "rewrite", answer["statement"], "--to", "cvxpy"]
    program = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    return f"{program}\nanswer = expr.is_{answer['claim']}()"


def race(
    binary: str, title: str, proved: list[Case], program: Callable[[Case], str], turns: int
) -> None:
    asked = [(answer, cvxpy_question(program(answer))) for answer in proved]
    shared = [(answer, ask) for answer, ask in asked if ask is not None]

    def turn(passes: int) -> tuple[float, float]:
        ours = batch(binary, [answer for answer, _ in shared] * passes).cpu_seconds
        start = time.process_time()
        for _, ask in shared * passes:
            ask()
        return ours, time.process_time() - start

    # The two take turns, so that a busy spell of the machine slows both.
    for passes in (1, 10):
        times = [turn(passes) for _ in range(turns if passes == 1 else turns // 4)]
        ours, theirs = (1000 * statistics.median(side) for side in zip(*times, strict=True))
        low, ratio, high = statistics.quantiles(own / other for own, other in times)
        print(
            f"{passes} x {len(shared)} claims {title}: {ours:.1f} ms against {theirs:.1f} ms, "
            f"ratio {ratio:.3f} (quartiles {low:.3f} and {high:.3f})"
        )


def in_process(binary: str, cases: list[Case]) -> None:
    warnings.simplefilter("ignore")
    proved = [
        answer for answer in answers(batch(binary, cases, jobs=2)) if answer["verdict"] == "proved"
    ]
    race(binary, "that both prove as typed", proved, typed_program, turns=160)
    race(
        binary,
        "that CVXPY proves in our rewritten form",
        proved,
        partial(rewritten_program, binary),
        turns=20,
    )


def whole_process(binary: str, cases: list[Case]) -> None:
    theirs = statistics.median(
        cost([sys.executable, "-c", ASK_CVXPY]).cpu_seconds for _ in range(REPEATS)
    )
    runs = [cost([binary, "log(det(X))"]) for _ in range(REPEATS)]
    ours = statistics.median(run.cpu_seconds for run in runs)
    peak = max(run.megabytes for run in runs)
    print(
        f"one process: {1000 * ours:.1f} ms against {theirs:.2f} s, {theirs / ours:.0f} times quicker, {peak:.0f} MB"
    )

    def seconds(case: Case) -> float:
        before = os.times()
        line = json.dumps({"statement": case["statement"], "claim": case["claim"]})
        subprocess.run(
            [binary, "batch", "-"], input=line, capture_output=True, text=True, check=False
        )
        return sum(os.times()[2:4]) - sum(before[2:4])

    slowest, statement = max((seconds(case), case["statement"]) for case in cases)
    print(
        f"slowest case: {slowest:.2f} s, {slowest / theirs:.2f} of that Python process: {statement[:60]}"
    )


def growth(binary: str) -> None:
    def terms(count: int) -> str:
        shapes = ["exp(x{})", "(x{} - 1)^2", "-log(x{})", "abs(x{} + 2)"]
        return " + ".join(shapes[i % 4].format(i) for i in range(count))

    def roots(count: int) -> str:
        return "(" + " + ".join(f"sqrt(x{i})" for i in range(count)) + ")^2"

    def dense(side: int) -> str:
        generator = random.Random(1)
        rows = [[generator.randint(-9, 9) for _ in range(side)] for _ in range(side)]
        gram = [
            [sum(a * b for a, b in zip(left, right, strict=True)) for right in rows]
            for left in rows
        ]
        return f"x'*{gram}*x"

    families = [
        (terms, "convex", [1000, 10000]),
        (roots, "concave", [100, 1000]),
        (dense, "convex", [200]),
    ]
    for family, claim, sizes in families:
        for size in sizes:
            result = batch(binary, [{"statement": family(size), "claim": claim}])
            print(
                f"{family.__name__} {size}: {answers(result)[0]['verdict']}, {result.cpu_seconds:.3f} s, {result.megabytes:.0f} MB"
            )

    for count in (1000, 1_000_000):
        result = batch(
            binary, [{"statement": "exp(x)", "claim": "convex"}] * count, jobs=2, keep_output=False
        )
        print(f"batch of {count} lines: {result.seconds:.1f} s, {result.megabytes:.0f} MB")


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    # Threads that wait for work would count as CVXPY's processor time.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    binary = str(Path(sys.argv[1]).resolve())
    files = [Path(name) for name in sys.argv[2:]] or sorted(
        Path(__file__).parent.parent.glob("corpus/*.jsonl")
    )
    cases = [json.loads(line) for file in files for line in file.read_text().splitlines()]
    in_process(binary, cases)
    whole_process(binary, cases)
    growth(binary)


if __name__ == "__main__":
    main()
