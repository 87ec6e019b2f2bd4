"""Run each rewrite of the given cases in the real CVXPY, and compare its values with the statement's.

Usage: check_cvxpy.py BINARY FILE... [--share FRACTION]

A case counts if it is true and claims convexity, concavity, a cone form or a convex class. Every
program must follow the DCP rules and agree at its sample points. At least FRACTION of the cases
must get a program.
"""

import argparse
import json
import subprocess
import sys
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np

CLAIMS = {"convex", "concave", "soc-representable", "lp", "qp", "qcqp", "socp", "sdp"}
NO_FORM = 3
SAMPLES = 3
DIRECT_TOLERANCE = 1e-9
SOLVED_TOLERANCE = 1e-4

Point = list[tuple[Any, Any]]


class Mismatch(Exception):
    """A program that CVXPY rejects, or that differs from its statement."""


def cases(files: list[Path]) -> list[tuple[str, str]]:
    rows = [json.loads(line) for file in files for line in file.read_text().splitlines() if line]
    chosen = [row for row in rows if row["expect"] and row["claim"] in CLAIMS]
    return list({row["statement"]: row["claim"] for row in chosen}.items())


def evaluated(objective: Any, constraints: list[Any], point: Point) -> tuple[Any, float]:
    """The value at a point, or None if it is infeasible, and how far to trust that."""
    own = {variable.id for variable, _ in point}
    parts = [objective, *constraints]
    if all(variable.id in own for part in parts for variable in part.variables()):
        for variable, value in point:
            variable.value = value
        domain = constraints + [
            bound for part in parts for arg in part.args for bound in arg.domain
        ]
        feasible = all(np.all(constraint.violation() <= 1e-7) for constraint in domain)
        return (objective.args[0].value if feasible else None), DIRECT_TOLERANCE
    problem: Any = cp.Problem(
        objective, constraints + [variable == value for variable, value in point]
    )
    problem.solve(solver=cp.CLARABEL)
    return (None if "infeasible" in problem.status else problem.value), SOLVED_TOLERANCE


def value_of(names: dict[str, Any], point: Point) -> tuple[Any, float]:
    if "problem" in names:
        return evaluated(names["problem"].objective, names["problem"].constraints, point)
    zero, tolerance = evaluated(cp.Minimize(0), names["constraints"], point)
    if zero is None or "expr" not in names:
        return zero, tolerance
    for variable, value in point:
        variable.value = value
    return names["expr"].value, SOLVED_TOLERANCE if "inner" in names else DIRECT_TOLERANCE


def check(program: str, claim: str) -> int:
    """Returns the number of points that were compared."""
    names: dict[str, Any] = {}
    exec(program, names)  # noqa: S102 - running the program is the test
    if not all(constraint.is_dcp() for constraint in names["constraints"]):
        raise Mismatch("a constraint is not DCP")
    if "problem" in names and not names["problem"].is_dcp():
        raise Mismatch("the problem is not DCP")
    if "expr" in names:
        expr = names["expr"]
        if not (expr.is_concave() if claim == "concave" else expr.is_convex()):
            raise Mismatch(f"the curvature is {expr.curvature}")
    for point, wanted in names["samples"]:
        found, tolerance = value_of(names, point)
        if wanted is None or found is None:
            agrees = wanted is None and found is None
        else:
            agrees = np.allclose(found, wanted, rtol=tolerance, atol=tolerance)
        if not agrees:
            raise Mismatch(f"{found} for {wanted} at {[value for _, value in point]}")
    return len(names["samples"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--share", type=float, default=0.7)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")

    tally: Counter[str] = Counter()
    for statement, claim in cases(arguments.files):
        command = [arguments.binary, "rewrite", "-", "--to", "cvxpy", "--samples", str(SAMPLES)]
        run = subprocess.run(command, input=statement, capture_output=True, text=True, check=False)
        tally["cases"] += 1
        if run.returncode == NO_FORM:
            print(f"no form: {statement[:150]}")
            continue
        try:
            if run.returncode != 0:
                raise Mismatch(run.stderr)
            tally["points"] += check(run.stdout, claim)
            tally["accepted"] += 1
        except Exception as error:  # noqa: BLE001 - whatever CVXPY raises is a failure of the case
            tally["wrong"] += 1
            print(f"WRONG: {statement[:150]}\n  {type(error).__name__}: {str(error)[:300]}")
    print(", ".join(f"{tally[key]} {key}" for key in ("cases", "accepted", "wrong", "points")))
    return int(tally["wrong"] > 0 or tally["accepted"] < arguments.share * tally["cases"])


if __name__ == "__main__":
    sys.exit(main())
