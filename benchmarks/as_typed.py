"""Writes a statement for CVXPY operation by operation, as a user would type it there.

Nothing is rewritten. A condition becomes a sign or `PSD=True` where CVXPY has such an attribute,
and is otherwise left out, which only saves CVXPY time.
"""

from fractions import Fraction

from plain import RELATIONS, ZERO, Node, Statement, Unreadable

SIZE = 3
RENAMED = {"logdet": "log_det", "inv": "matrix_inverse"}
ENTRYWISE = {"max": "maximum", "min": "minimum"}
WORDS = {"inf": "'inf'", "fro": "'fro'", "nuc": "'nuc'", "pi": "np.pi", "e": "np.e"}
QUESTIONS = {
    "affine", "convex", "concave", "quasiconvex", "quasiconcave", "quasilinear",
    "log-log-affine", "log-log-convex", "log-log-concave",
}  # fmt: skip
PREAMBLE = """
import cvxpy as cp
import numpy as np

def times(a, b):
    return a @ b if np.ndim(a) and np.ndim(b) else a * b
"""


def is_numeric(node: Node) -> bool:
    return node.op in ("number", "neg", "list", "/") and all(map(is_numeric, node.args))


class Writer:
    def __init__(self, statement: Statement) -> None:
        self.statement = statement

    def is_scalar(self, node: Node) -> bool:
        space = self.statement.spaces.get(node.text) if node.op == "name" else None
        own = node.op != "list" and node.text != "I" and not (space and space.sizes)
        return own and all(map(self.is_scalar, node.args))

    def name(self, text: str) -> str:
        if text in self.statement.spaces:
            return f"v_{text}"
        return WORDS.get(text, f"np.eye({SIZE})" if text == "I" else str(SIZE))

    def code(self, node: Node) -> str:
        args = [self.code(arg) for arg in node.args]
        listed = ", ".join(args)
        match node.op:
            case "number":
                return node.text
            case "name":
                return self.name(node.text)
            case "neg":
                return f"(-{args[0]})"
            case "'":
                return f"{args[0]}.T"
            case "*" if not any(map(self.is_scalar, node.args)):
                return f"times({listed})"
            case ".*":
                return f"cp.multiply({listed})"
            case "^" if not self.is_scalar(node.args[0]) and node.args[0].op == "name":
                raise Unreadable("CVXPY has no matrix power")
            case "^" | ".^":
                return f"({args[0]} ** {args[1]})"
            case "+" | "-" | "*" | "/" | "./" | "<=" | ">=" | "==" | ">>" | "<<":
                return f"({args[0]} {node.op.lstrip('.')} {args[1]})"
            case "<" | ">":
                return f"({args[0]} {node.op}= {args[1]})"
            case ":":
                return ":"
            case "index":
                from_zero = (index if index == ":" else f"{index} - 1" for index in args[1:])
                return f"{args[0]}[{', '.join(from_zero)}]"
            case "list":
                return f"np.array([{listed}])" if is_numeric(node) else f"cp.hstack([{listed}])"
            case "log" if node.args[0].op == "det":
                return f"cp.log_det({self.code(node.args[0].args[0])})"
            case "dot":
                return f"({args[0]} @ {args[1]})"
            case "max" | "min" if len(args) > 1:
                return f"cp.{ENTRYWISE[node.op]}({listed})"
            case op if op == "bind" or op in RELATIONS:
                raise Unreadable(f"CVXPY has no {node.text or op}")
        return f"cp.{RENAMED.get(node.op, node.op)}({listed})"

    def attribute(self, name: str) -> str:
        own, found = Node("name", text=name), []
        for condition in self.statement.conditions:
            left, right = condition.args
            rel, bound = condition.op, right
            if right == own:
                rel, bound = rel.translate(str.maketrans("<>", "><")), left
            if own not in (left, right) or bound.op != "number":
                continue
            if rel in (">>", ">>>"):
                found.append("PSD")
            elif rel in (">", ">="):
                found.append("pos" if rel == ">" or bound.number() > Fraction(0) else "nonneg")
            elif rel in ("<", "<=") and bound == ZERO:
                found.append("nonpos")
        found += ["symmetric"] * self.statement.spaces[name].symmetric
        return f"{found[0]}=True" if found else ""

    def declaration(self, name: str) -> str:
        kind = "Variable" if name in self.statement.variables else "Parameter"
        shape = "".join(f"{self.code(size)}, " for size in self.statement.spaces[name].sizes)
        return f"v_{name} = cp.{kind}(({shape}), {self.attribute(name)})"

    def question(self, claim: str) -> str:
        statement = self.statement
        constraints = f"[{', '.join(map(self.code, statement.constraints))}]"
        if statement.kind == "function" and claim in QUESTIONS:
            return f"{self.code(statement.value)}.is_{claim.replace('-', '_')}()"
        if statement.kind == "set" and claim == "convex":
            return f"all(constraint.is_dcp() for constraint in {constraints})"
        rules = {"convex": "dcp", "quasiconvex": "dqcp", "gp": "dgp"}.get(claim)
        if statement.kind in ("minimize", "maximize") and rules:
            objective = f"cp.{statement.kind.title()}({self.code(statement.value)})"
            return f"cp.Problem({objective}, {constraints}).is_{rules}()"
        raise Unreadable(f"CVXPY does not answer {claim}")


def program(statement: Statement, claim: str) -> str:
    """Lines that set `answer`, once `PREAMBLE` has run."""
    writer = Writer(statement)
    lines = [writer.declaration(name) for name in statement.spaces]
    return "\n".join([*lines, f"answer = {writer.question(claim)}"])
