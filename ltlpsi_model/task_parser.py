"""From the text of a task to its formula.

Operators wait on a stack (Dijkstra's shunting yard), so that no length of text meets a recursion limit.
"""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn, cast

from ltlpsi_model import limits
from ltlpsi_model.mistakes import Mistake, Mistakes
from ltlpsi_model.names import binding_name
from ltlpsi_model.task import Formula, Op, Part, Task, negation, prop
from ltlpsi_model.task_tokens import Token, constant, infix_operator, prefix_operators, tokens

# `line` joins formulas that stand on lines of their own.
_STRENGTH = {"(": -1, "line": 0, "iff": 1, "implies": 2, "or": 3, "and": 4, "U": 5, "R": 5, "W": 5}
_PREFIX_STRENGTH = 6
_CLOSING = {"(": ")", "[": "]", "{": "}", "\\{": "\\}"}
_NO_NEXT = (
    "X (next) has no meaning in continuous time, where no instant is the next one. "
    "Use F for 'later' or U for 'until'."
)


class Remark(NamedTuple):
    """What is wrong or doubtful in `text[start:end]`."""

    message: str
    start: int
    end: int


@dataclass
class Parsed:
    """If there are `mistakes`, `parts` is empty and `propositions` holds those that were read."""

    parts: tuple[Part, ...] = ()
    propositions: list[Token] = field(default_factory=list)
    mistakes: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)


def parse_task(text: str) -> Task:
    """Raises InputError, with line and column, if the text is no task."""
    parsed = parse(text)
    if parsed.mistakes:
        raise Mistakes(Mistake.at("task", text, m.start, m.end, m.message) for m in parsed.mistakes)
    return Task(parsed.parts)


def parse(text: str) -> Parsed:
    """As `parse_task`, for a caller that places the mistakes in a file."""
    parser = _Parser(text)
    try:
        parser.read_task()
    except _Stop as stop:
        parser.result.mistakes.append(stop.args[0])
    return parser.result


class _Stop(Exception):
    """A mistake after which the rest cannot be read."""


@dataclass
class _Term:
    """A formula and its place. A chain of `&` or `|` stays open in `links` until something else takes it."""

    start: int
    end: int
    formula: Formula
    depth: int = 1
    size: int = 1
    links: deque[_Term] | None = None

    def closed(self) -> Formula:
        if self.links is None:
            return self.formula
        return _junction(self.formula.op, [link.closed() for link in self.links])


def _junction(op: Op, formulas: list[Formula]) -> Formula:
    # Constants stay: dropping what they decide would drop bindings, and each binding needs a robot.
    return Formula(op, tuple(arg for f in formulas for arg in (f.args if f.op == op else (f,))))


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.result = Parsed()
        self._tokens = tokens(text)
        self._next = Token("end", "", 0, 0)
        self._unbound: list[Token] = []
        self._last_binding = -1

    def read_task(self) -> None:
        if len(self.text) > limits.TASK_LENGTH:
            self._stop(self._next, f"the task is longer than the limit of {limits.TASK_LENGTH:,} characters.")
        self._take()
        if self._next.kind == "end":
            self._stop(self._next, "the task is empty. Write one such as 'F dock_c^1'.")
        whole = self._read(binding=False)
        for token in self._unbound[: limits.MISTAKES]:
            advice = f"Write {token.text}^1 to say who."
            if token.text.isdecimal():
                advice = "Several bindings go in brackets: p^(1 & 2)."
            message = f"'{token.text}' stands under no binding. {advice}"
            self.result.mistakes.append(Remark(message, token.start, token.end))
        if not self.result.mistakes:
            terms = whole.links if whole.links and whole.formula.op == "and" else [whole]
            self.result.parts = tuple(
                Part(" ".join(self.text[term.start : term.end].split()), term.closed()) for term in terms
            )

    def _take(self) -> Token:
        token, self._next = self._next, next(self._tokens)
        return token

    def _stop(self, place: Token | _Term, message: str) -> NoReturn:
        raise _Stop(Remark(message, place.start, place.end))

    def _unexpected(self, token: Token, wanted: str) -> NoReturn:
        if token.kind == "end":
            self._stop(token, f"the task ends where {wanted} should follow.")
        self._stop(token, f"expected {wanted}, found '{token.text[:40]}'.")

    def _read(self, *, binding: bool) -> _Term:
        """A whole task, or what follows a `^`: there, names are bindings and only `&` and `|` join them."""
        waiting: list[Token] = []
        terms: list[_Term] = []
        brackets = 0
        while True:
            token = self._take()
            if len(waiting) > limits.TASK_BRACKETS:
                self._too_deep(token)
            if token.kind == "(":
                waiting.append(token)
                brackets += 1
                continue
            if not binding and (operators := self._prefixes(token)):
                waiting += [token._replace(kind=op) for op in operators]
                continue
            terms.append(self._binding(token) if binding else self._atom(token))
            while True:
                if binding and not brackets:
                    return terms[0]
                if self._next.kind == "^" and not binding:
                    terms.append(self._bind(terms.pop(), waiting))
                elif self._next.kind == ")":
                    self._close(terms, waiting)
                    brackets -= 1
                else:
                    break
            if self._next.kind == "end":
                self._reduce(terms, waiting, 0)
                if waiting:
                    self._stop(
                        waiting[-1], f"this bracket is never closed. Add '{_CLOSING[waiting[-1].text]}'."
                    )
                return terms[0]
            operator = self._operator(terms[-1], brackets, binding)
            chains = operator.kind in ("line", "and", "or")
            self._reduce(terms, waiting, _STRENGTH[operator.kind] + (0 if chains else 1))
            waiting.append(operator)

    def _prefixes(self, token: Token) -> tuple[str, ...]:
        operators = prefix_operators(token)
        if token.kind == "word" and self._next.kind in ("^", ")", "and", "or", "implies", "iff"):
            return ()  # A room may be called G.
        if "X" in operators:
            self.result.mistakes.append(Remark(_NO_NEXT, token.start, token.end))
            if len(self.result.mistakes) >= limits.MISTAKES:
                self._stop(token, _NO_NEXT)
        if len(operators) > limits.TASK_NESTING:
            self._too_deep(token)
        return operators

    def _operator(self, left: _Term, brackets: int, binding: bool) -> Token:
        op = infix_operator(self._next)
        if binding and op not in ("and", "or"):
            self._unexpected(self._next, "& or | between bindings")
        if op is not None:
            return self._take()._replace(kind=op)
        if not brackets and "\n" in self.text[left.end : self._next.start]:
            return self._next._replace(kind="line")
        self._unexpected(self._next, "an operator (& | -> <-> U R W) between two formulas")

    def _atom(self, token: Token) -> _Term:
        if value := constant(token):
            return _Term(token.start, token.end, Formula(cast(Op, value)))
        if token.kind not in ("word", "name"):
            self._unexpected(token, "a proposition, '(', '!', F or G")
        self.result.propositions.append(token)
        self._unbound.append(token)
        return _Term(token.start, token.end, prop(token.text))

    def _binding(self, token: Token) -> _Term:
        if token.kind not in ("word", "name"):
            self._unexpected(token, "a binding (a number or a name)")
        if (
            len(token.text) > limits.NAME_LENGTH
            or not token.text.isprintable()
            or token.text != token.text.strip()
        ):
            self._stop(token, f"a binding has up to {limits.NAME_LENGTH} visible characters.")
        return _Term(token.start, token.end, Formula("all", name=binding_name(token.text)))

    def _close(self, terms: list[_Term], waiting: list[Token]) -> None:
        closing = self._take()
        self._reduce(terms, waiting, 0)
        if not waiting:
            self._stop(closing, "this bracket closes none. Remove it, or add the opening one.")
        opening = waiting.pop()
        if _CLOSING[opening.text] != closing.text:
            self._unexpected(closing, f"'{_CLOSING[opening.text]}'")
        terms[-1].start, terms[-1].end = opening.start, closing.end

    def _bind(self, body: _Term, waiting: list[Token]) -> _Term:
        caret = self._take()
        if self._last_binding >= body.start:
            self._stop(caret, "a binding inside a binding. Each proposition takes exactly one ^: remove one.")
        self._last_binding = caret.start
        while self._unbound and self._unbound[-1].start >= body.start:
            self._unbound.pop()
        who = self._read(binding=True)
        start, formula = body.start, body.closed()
        if waiting and waiting[-1].kind == "not":
            # The paper's first remark: !p^1 is (!p)^1.
            start, formula = waiting.pop().start, negation(formula)
            if waiting and waiting[-1].kind == "not":
                message = "!!p^1 is read as !(!p^1): at least one does. Write some(p)^1, or p^1 for all."
                self.result.warnings.append(Remark(message, waiting[-1].start, who.end))
        some = bool(waiting) and waiting[-1].kind == "some"
        if some:
            start, formula = waiting.pop().start, negation(formula)
            if who.links:
                self._stop(
                    who,
                    "some(p) takes one binding: with several it could mean 'of each' or 'of any'. "
                    "Write some(p)^1 & some(p)^2, or some(p)^1 | some(p)^2.",
                )
        term = self._checked(_Term(start, who.end, formula, body.depth + who.depth, body.size * who.size + 1))
        bound = _held(who.closed(), formula)
        term.formula = negation(bound) if some else bound
        return term

    def _reduce(self, terms: list[_Term], waiting: list[Token], strength: int) -> None:
        """Applies the waiting operators that bind at least this strongly."""
        while waiting and _STRENGTH.get(waiting[-1].kind, _PREFIX_STRENGTH) >= strength:
            operator, right = waiting.pop(), terms.pop()
            op = cast(Op, "and" if operator.kind == "line" else operator.kind)
            if operator.kind == "some":
                self._stop(operator, "'some' needs a binding right after its brackets: some(p)^1.")
            if op in ("and", "or"):
                term = _chained(op, terms.pop(), right)
            elif op in _STRENGTH:
                left = terms.pop()
                formula = Formula(op, (left.closed(), right.closed()))
                depth = max(left.depth, right.depth) + 1
                term = _Term(left.start, right.end, formula, depth, left.size + right.size + 1)
            else:
                formula = negation(right.closed()) if op == "not" else Formula(op, (right.closed(),))
                term = _Term(operator.start, right.end, formula, right.depth + 1, right.size + 1)
            terms.append(self._checked(term))

    def _checked(self, term: _Term) -> _Term:
        if term.depth > limits.TASK_NESTING:
            self._too_deep(term)
        if term.size > limits.TASK_NODES:
            self._stop(term, f"written out, the task has more than the limit of {limits.TASK_NODES:,} parts.")
        return term

    def _too_deep(self, place: Token | _Term) -> NoReturn:
        self._stop(
            place,
            f"the task is nested deeper than the limit of {limits.TASK_NESTING} levels. "
            "Write it as several parts joined by &.",
        )


def _chained(op: Op, left: _Term, right: _Term) -> _Term:
    (first, first_depth), (second, second_depth) = (
        (term.links, term.depth) if term.links and term.formula.op == op else (deque([term]), term.depth + 1)
        for term in (left, right)
    )
    # The shorter chain joins the longer, so that brackets around each link cost no quadratic time.
    if len(first) >= len(second):
        first.extend(second)
    else:
        second.extendleft(reversed(first))
        first = second
    return _Term(
        left.start, right.end, Formula(op), max(first_depth, second_depth), left.size + right.size, first
    )


def _held(who: Formula, body: Formula) -> Formula:
    """`body^who`, with one node for each binding."""
    if who.op == "all":
        return Formula("all", (body,), who.name)
    return Formula(who.op, tuple(_held(arg, body) for arg in who.args))
