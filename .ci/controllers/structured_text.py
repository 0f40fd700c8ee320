"""Runs the function blocks that hscc writes, by translating their few kinds of statement to Python."""

import ast
import re
from collections.abc import Callable
from types import CodeType
from typing import Any

STATEMENTS = [
    (r"CASE (\w+) OF", r"selector = \1\nif False: pass"),
    (r"(\d+):", r"elif selector == \1:"),
    (r"([\w, ]+): (\w+) := (-?\d+);", r"elif selector in '\1'.split(', '):\n \2 = \3"),
    (r"IF (.*) THEN", r"if \1:"),
    (r"ELSIF (.*) THEN", r"elif \1:"),
    (r"ELSE", r"else:"),
    (r"WHILE (.*) DO", r"while \1:"),
    (r"EXIT;", r"break"),
    # Only the blocks of earlier releases have it.
    (r"FOR (\w+) := (.*) TO (.*) DO", r"for \1 in range(\2, \3 + 1):"),
    (r"(\S+) := (.*);", r"\1 = \2"),
    (r"END_(IF|FOR|WHILE|CASE);", r""),
]
OPERATORS = {" = ": " == ", " <> ": " != ", "NOT ": "not ", " AND ": " and ", " OR ": " or ", " MOD ": " % "}
BITS = {"INT": 16, "DINT": 32, "LINT": 64}


def without_comments(text: str) -> str:
    return re.sub(r"\(\*.*?\*\)", "", text, flags=re.DOTALL)


def numbers(text: str) -> list[int]:
    return [int(entry) for entry in text.split(",")]


def fitted(kind: str, value: Any) -> Any:
    assert isinstance(value, bool) == (kind == "BOOL"), f"{value} is no {kind}"
    assert kind == "BOOL" or -(2 ** (BITS[kind] - 1)) <= value < 2 ** (BITS[kind] - 1), f"{value} overflows {kind}"
    return value


def calculate(kind: str, operator: str, a: int, b: int) -> Any:
    """Division rounds towards zero."""
    if operator in ("Div", "Mod"):
        quotient = fitted(kind, abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1))
        return quotient if operator == "Div" else a - quotient * b
    return fitted(kind, {"Add": a + b, "Sub": a - b, "Mult": a * b}[operator])


class Checked(ast.NodeTransformer):
    """Calculates in one type, and checks the type of each assignment to a single variable."""

    def __init__(self, kinds: dict[str, str]) -> None:
        self.kinds = kinds
        self.widest = "LINT" if "LINT" in kinds.values() else "DINT"

    def call(self, function: str, words: list[str], operands: list[ast.expr]) -> ast.expr:
        return ast.Call(ast.Name(function, ast.Load()), [*map(ast.Constant, words), *map(self.visit, operands)], [])

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        if isinstance(node.right, ast.Subscript):
            return node  # an index into the tables
        return self.call("calculate", [self.widest, type(node.op).__name__], [node.left, node.right])

    def visit_Assign(self, node: ast.Assign) -> ast.stmt:
        kind = self.kinds.get(ast.unparse(node.targets[0]))
        node.value = self.call("fitted", [kind], [node.value]) if kind else self.visit(node.value)
        return node


def translate(declarations: str, body: str) -> CodeType:
    lines = []
    depth = 0
    for spread in re.findall(r"(?=\S).*?(?:;|\bTHEN|\bDO|\bOF|\bELSE|\d:) *\n", body, re.DOTALL):
        statement = " ".join(spread.replace("LINT#", "").split())
        for operator, python in OPERATORS.items():
            statement = statement.replace(operator, python)
        python = next(match.expand(out) for form, out in STATEMENTS if (match := re.fullmatch(form, statement)))
        depth -= python == ""
        lines += [" " * (depth - python.startswith(("elif", "else"))) + line for line in python.splitlines()]
        depth += statement.startswith(("IF ", "FOR ", "WHILE ", "CASE "))
    checked = Checked(dict(re.findall(r"(\w+) : (BOOL|INT|DINT|LINT)\b", declarations)))
    return compile(ast.fix_missing_locations(checked.visit(ast.parse("\n".join(lines)))), "Structured Text", "exec")


STANDARD: dict[str, Any] = {
    "TRUE": True,
    "FALSE": False,
    "SEL": lambda selector, if_false, if_true: if_true if fitted("BOOL", selector) else if_false,
    **{f"{wide}_TO_{kind}": lambda value, kind=kind: fitted(kind, value) for wide in BITS for kind in BITS},
    "calculate": calculate,
    "fitted": fitted,
}


def function(name: str, text: str) -> Callable[[int, int], Any]:
    code = translate(*text.rsplit("END_VAR", 1))

    def call(a: int, b: int) -> Any:
        variables = STANDARD | {"a": a, "b": b}
        exec(code, variables)
        return variables[name]

    return call


class FunctionBlock:
    def __init__(self, text: str, use_full_names: bool = False) -> None:
        *functions, block = without_comments(text).removesuffix("END_FUNCTION_BLOCK\n").split("END_FUNCTION\n")
        declarations, body = block.rsplit("\nEND_VAR", 1)
        self.no_event, *values = re.findall(r"\w+", re.findall(r"TYPE \w+ : \((.*?)\)", declarations, re.S)[0])
        prefix = "mayx?" if use_full_names else "enabled"
        self.outputs: list[str] = re.findall(rf"(\b{prefix}_\w+) : BOOL", declarations)
        self.events = values[len(self.outputs) :] if use_full_names else values[: len(self.outputs)]
        units = re.findall(r"\bFUNCTION(?:_BLOCK)? (\w+)", without_comments(text))
        own = re.findall(r"(\w+) : ", declarations)
        names = [name.lower() for name in [self.no_event, *values, *units, *own]]
        assert len(set(names)) == len(names), "two identifiers differ only in case"
        assert all(re.fullmatch(r"[a-z](_?[a-z0-9])*", name) for name in names), "an identifier is not legal"

        self.tables: dict[str, list[int]] = {}
        self.variables = STANDARD | dict.fromkeys(re.findall(r"(\w+) : D?INT;", declarations), 0)
        for definition in functions:
            name = re.findall(r"FUNCTION (\w+)", definition)[0]
            self.variables[name] = function(name, definition)
        for name, last, kind, entries in re.findall(
            r"(\w+) : ARRAY \[0\.\.(\d+)\] OF (\w+)(?: := \[(.*?)\])?;", declarations, re.S
        ):
            array = numbers(entries) if entries else [0] * (int(last) + 1)
            assert len(array) == int(last) + 1
            assert kind != "INT" or max(len(array), *array) < 2**15
            # Unlike a list, a dictionary refuses a negative index.
            self.variables[name] = dict(enumerate(array))
            if entries:
                self.tables[name] = array
        self.code = translate(declarations, body)

    def call(self, number: int) -> str:
        """Takes and answers a line of driver.c. A second call with no event must change nothing."""
        observed = self.no_event if number == -1 else dict(enumerate(self.events)).get(number, "out of range")
        answers = []
        for inputs in {"restart": number == -1, "observed": observed}, {"restart": False, "observed": self.no_event}:
            self.variables.update(inputs)
            exec(self.code, self.variables)
            flags = [not self.variables["impossible"], *(self.variables[name] for name in self.outputs)]
            answers.append("".join(str(int(flag)) for flag in flags))
        assert answers[1] == "1" + answers[0][1:]
        return answers[0]
