"""A formula in plain English, so that its author can see whether it says what they meant."""

from __future__ import annotations

from ltlpsi_model.mission import Mission
from ltlpsi_model.names import listed
from ltlpsi_model.task import Formula

_JOINS = {"and": " and ", "or": " or "}
_FORMS = {
    "not": "it is not so that {}",
    "implies": "if {}, then {}",
    "iff": "{} exactly when {}",
    "U": "{} until {}, which must happen",
    "W": "{} until {}, which need not happen",
    "R": "{1} up to and including the first instant, if any, at which {0}",
}


class English:
    def __init__(self, mission: Mission) -> None:
        self._phrases: dict[str, tuple[str, str]] = {}
        for region in mission.map.regions:
            self._phrases[region] = ("is", f"moving towards {region}")
            self._phrases[f"{region}_c"] = ("is", f"in {region}")
        for capability in mission.capabilities.values():
            for state in capability.states:
                self._phrases[state] = ("is", f"in the state {state}")
            for action in capability.actions:
                name = action.name
                self._phrases[name] = ("has", f"{name} on") if action.instant else ("is", f"doing {name}")
                self._phrases[f"{name}_c"] = (
                    "has",
                    f"{name} on" if action.instant else f"just finished {name}",
                )

    def sentence(self, formula: Formula) -> str:
        text = self._clause(formula) if formula.temporal else f"at the start, {self._clause(formula)}"
        return f"{text[0].upper()}{text[1:]}."

    def _clause(self, formula: Formula) -> str:
        op, args = formula.op, formula.args
        if op in ("true", "false"):
            return "anything may happen" if op == "true" else "the impossible happens"
        if quantified := self._quantified(formula):
            return quantified
        if op in ("F", "G"):
            return self._temporal(formula)
        if phrase := self._phrase(formula):
            return f"it {phrase}"
        if op == "not" and args[0].op == "F":
            return f"it is never so that {self._inner(args[0].args[0])}"
        return (
            f",{_JOINS[op]}".join(map(self._inner, args))
            if op in _JOINS
            else _FORMS[op].format(*map(self._inner, args))
        )

    def _temporal(self, formula: Formula) -> str:
        body = formula.args[0]
        if (formula.op, body.op) == ("G", "F"):
            return f"again and again for ever, {self._inner(body.args[0])}"
        if (formula.op, body.op) == ("F", "G"):
            return f"from some time on, {self._inner(body.args[0])}"
        if formula.op == "F":
            at_once = body.op == "and" and not body.temporal and not _group(body)
            return f"at some time{', all at once' if at_once else ''}, {self._clause(body)}"
        if body.op == "implies":
            return f"whenever {self._inner(body.args[0])}, {self._inner(body.args[1])}"
        if body.op == "not" and not self._quantified(body):
            return f"it is never so that {self._clause(body.args[0])}"
        return f"at all times, {self._clause(body)}"

    def _inner(self, formula: Formula) -> str:
        """In brackets wherever it could be misread how far the clause reaches."""
        simple = _literal(formula) or (not formula.temporal and self._quantified(formula))
        return self._clause(formula) if simple else f"[{self._clause(formula)}]"

    def _quantified(self, formula: Formula) -> str | None:
        """`every robot of binding 1 is in dock`, if the formula has that form."""
        negated = formula.op == "not"
        group = _group(formula.args[0] if negated else formula)
        if group is None:
            return None
        bindings, body = group
        none = body.op == "not"
        body = body.args[0] if none else body
        who = {
            (False, False): "every",
            (False, True): "no",
            (True, False): "not every",
            (True, True): "at least one",
        }
        joined = listed(bindings, "or" if none else "and")
        subject = (
            f"{who[negated, none]} robot of binding{'s' if len(bindings) > 1 and not none else ''} {joined}"
        )
        phrase = self._phrase(body)
        if body.temporal and not (none or negated):
            subject += ", each in its own time,"
        return f"{subject} {phrase}" if phrase else f"{subject} keeps to this: [{self._clause(body)}]"

    def _phrase(self, formula: Formula) -> str | None:
        """What one robot does, without a subject. None if that would be hard to read."""
        op, args = formula.op, formula.args
        if op == "prop":
            return " ".join(self._phrases.get(formula.name, ("satisfies", formula.name)))
        if op == "not" and args[0].op == "prop":
            verb, rest = self._phrases.get(args[0].name, ("does", f"satisfy {args[0].name}"))
            return (
                f"has {rest[:-3]} off"
                if rest == f"{args[0].name.removesuffix('_c')} on"
                else f"{verb} not {rest}"
            )
        if op in _JOINS or op == "implies":
            phrases = [self._phrase(arg) if _literal(arg) else self._alternatives(arg) for arg in args]
            if None in phrases:
                return None
            words = list(filter(None, phrases))
            return _JOINS[op].join(words) if op in _JOINS else f"{words[1]} if it {words[0]}"
        if op in ("F", "G") and not args[0].temporal and (phrase := self._phrase(args[0])):
            return f"{'at some time' if op == 'F' else 'at all times'} {phrase}"
        return None

    def _alternatives(self, formula: Formula) -> str | None:
        flat = formula.op in _JOINS and all(map(_literal, formula.args))
        return f"[{phrase}]" if flat and (phrase := self._phrase(formula)) else None


def _literal(formula: Formula) -> bool:
    return not formula.args or (formula.op == "not" and not formula.args[0].args)


def _group(formula: Formula) -> tuple[list[str], Formula] | None:
    """The bindings and the body of `p^1` or `p^(1 & 2)`."""
    members = formula.args if formula.op == "and" else (formula,)
    if members and all(member.op == "all" and member.args == members[0].args for member in members):
        return [member.name for member in members], members[0].args[0]
    return None
