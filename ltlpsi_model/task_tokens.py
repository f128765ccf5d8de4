"""The words of a task, in ASCII, Unicode or LaTeX."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple


class Token(NamedTuple):
    """`kind` is an operator's name, a bracket, `^`, `word`, `name` (quoted), `bad` or `end`.

    A `word` may be a name or an operator: the parser tells which from its place.
    """

    kind: str
    text: str
    start: int
    end: int


_SPELLINGS = {
    "not": r"! ~ ¬ \neg \lnot",
    "and": r"& && ∧ ⋀ /\ \wedge \land \&",
    "or": r"| || ∨ ⋁ \/ \vee \lor",
    "implies": r"-> --> => ==> → ⇒ ⟶ ⟹ \to \rightarrow \Rightarrow \longrightarrow \Longrightarrow \implies",
    "iff": r"<-> <--> <=> ↔ ⇔ ⟷ ⟺ \leftrightarrow \Leftrightarrow \Longleftrightarrow \iff",
    "F": r"<> ◇ ◊ ♢ ⋄ ♦ \Diamond \diamond \lozenge \diamondsuit \F",
    "G": r"[] □ ◻ ☐ ⬜ \Box \square \G",
    "X": r"○ ◯ ∘ \bigcirc \circ \X",
    "U": r"𝒰 𝓤 \U",
    "R": r"ℛ \R",
    "W": r"𝒲 \W",
    "true": r"⊤ \top",
    "false": r"⊥ \bot",
    "^": "^ ˆ",
    "(": r"( [ { \{",
    ")": r") ] } \}",
}
SYMBOLS = {symbol: kind for kind, symbols in _SPELLINGS.items() for symbol in symbols.split()} | {"[ ]": "G"}
_PREFIX_WORDS = {"not": "not", "eventually": "F", "always": "G", "next": "X", "some": "some"}
_INFIX_WORDS = {"and": "and", "or": "or", "implies": "implies", "iff": "iff", "until": "U"}
_INFIX_LETTERS = {"U": "U", "R": "R", "V": "R", "W": "W"}

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_RESERVED = "".join(s for s in SYMBOLS if len(s) == 1 and not s.isascii()) + _RAISED + "“”‘’\u200b\ufeff"
_LETTER = rf"(?:[A-Za-z0-9_]|[^\x00-\xa0\s{_RESERVED}])"
_WORD = rf"{_LETTER}+(?:[-.]{_LETTER}+)*"
_FONT = r"\\(?:math(?:cal|it|rm|sf|tt|bf)|text(?:it|rm|sf|tt|bf)?|operatorname)"
_OPERATOR = rf"{_FONT}\{{[FGXURW]\}}(?!\\?_)"
_PIECE = rf"(?:(?!{_OPERATOR}){_FONT}\{{ ?(?:{_LETTER}|\\_)+ ?\}}|_\{{{_LETTER}+\}}|\\_)"
_SPACE = (
    r"[\s$\u200b\ufeff]|\\\\(?:\s*&(?!&))?|\\[ ,:;!()\[\]]|"
    r"\\(?:left|right|[Bb]igg?[lr]?|q?quad|nonumber)(?![A-Za-z])"
)
_PUNCTUATION = sorted((s for s in SYMBOLS if not re.fullmatch(r"\\[A-Za-z]+", s)), key=len, reverse=True)
_TOKEN = re.compile(
    rf"(?P<space>(?:{_SPACE})+)"
    rf"|(?P<word>{_OPERATOR}|(?:{_PIECE}|{_LETTER})+(?:[-.]{_LETTER}+)*)"
    rf"|(?P<symbol>\\[A-Za-z]+|{'|'.join(map(re.escape, _PUNCTUATION))})"
    r"""|(?P<name>(?:"(?:[^"\n]|"")+"|'(?:[^'\n]|'')+')(?:_c\b)?)"""
    rf"|(?P<raised>[{_RAISED}]+)"
    r"|(?P<bad>.)"
)
# What stands around a formula in a paper or a word processor: `\varphi^\psi = `, curly quotes, a full stop.
_LEAD = re.compile(r"[\s$“‘]*(?:(?:\\varphi|\\phi|[φϕ])[^=\n]{0,20}=(?!=?>))?")


def tokens(text: str) -> Iterator[Token]:
    """The tokens of the text, then `end` for ever."""
    lead = _LEAD.match(text)
    last = len(text.rstrip().rstrip("”’$").removesuffix("."))
    for match in _TOKEN.finditer(text, lead.end() if lead else 0, last):
        kind, word, (start, end) = match.lastgroup, match[0], match.span()
        if kind == "word":
            if "\\" in word or "{" in word:
                word = re.sub(rf"{_FONT}|[\\{{}} ]", "", word)
            yield Token("word", unicodedata.normalize("NFC", word), start, end)
        elif kind == "symbol":
            yield Token(SYMBOLS.get(word, "bad"), word, start, end)
        elif kind == "name":
            inside, _, suffix = word[1:].rpartition(word[0])
            name = inside.replace(word[0] * 2, word[0]) + suffix
            yield Token("name", unicodedata.normalize("NFC", name), start, end)
        elif kind == "raised":
            yield Token("^", word, start, end)
            yield Token("name", unicodedata.normalize("NFKC", word), start, end)
        elif kind == "bad":
            yield Token("bad", word, start, end)
    while True:
        yield Token("end", "", len(text), len(text))


def prefix_operators(token: Token) -> tuple[str, ...]:
    """The unary operators that the token can stand for: `GF` is two."""
    if token.kind != "word":
        return (token.kind,) if token.kind in ("not", "F", "G", "X") else ()
    if not token.text.strip("FGX"):
        return tuple(token.text)
    word = _PREFIX_WORDS.get(token.text.lower())
    return (word,) if word else ()


def infix_operator(token: Token) -> str | None:
    """The binary operator that the token can stand for."""
    if token.kind == "word":
        return _INFIX_LETTERS.get(token.text) or _INFIX_WORDS.get(token.text.lower())
    return token.kind if token.kind in ("and", "or", "implies", "iff", "U", "R", "W") else None


def constant(token: Token) -> str | None:
    word = token.text.lower() if token.kind == "word" else token.kind
    return word if word in ("true", "false") else None


def written(name: str) -> str:
    """A proposition or binding as a task spells it: in quotes, unless it is a plain word."""
    token = Token("word", name, 0, 0)
    plain = re.fullmatch(_WORD, name) and not (
        prefix_operators(token) or infix_operator(token) or constant(token)
    )
    return name if plain else '"' + name.replace('"', '""') + '"'
