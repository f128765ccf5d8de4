import pytest
from support.user_files import refusal

from ltlpsi_model import limits
from ltlpsi_model.task import Formula
from ltlpsi_model.task_parser import parse, parse_task


def tree(formula):
    """Prefix notation, which shows the grouping and shares nothing with the printer."""
    if not formula.args:
        return formula.name or formula.op
    return f"{formula.op}{formula.name}({' '.join(map(tree, formula.args))})"


def read(text):
    return " ; ".join(tree(part.formula) for part in parse_task(text).parts)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("p^1", "all1(p)"),
        ("p^guard", "allguard(p)"),
        ("p^01", "all1(p)"),
        ("p^(1 & 2)", "and(all1(p) all2(p))"),
        ("p^{1 | 2}", "or(all1(p) all2(p))"),
        ("p^(1 | 2 & 3)", "or(all1(p) and(all2(p) all3(p)))"),
        ("p^((1 | 2) & 3)", "and(or(all1(p) all2(p)) all3(p))"),
        ("!p^1", "all1(not(p))"),
        ("(!p)^1", "all1(not(p))"),
        ("!(p)^1", "all1(not(p))"),
        ("!(p^1)", "not(all1(p))"),
        ("!(!p^1)", "not(all1(not(p)))"),
        ("!!p^1", "not(all1(not(p)))"),
        ("some(p)^1", "not(all1(not(p)))"),
        ("some(!p)^1", "not(all1(p))"),
        ("!some(p)^1", "all1(not(p))"),
        ("some(F p)^1", "not(all1(not(F(p))))"),
        ("!p^(1 | 2)", "or(all1(not(p)) all2(not(p)))"),
        ("!(!p^(1 & 2))", "not(and(all1(not(p)) all2(not(p))))"),
        ("!(a & b)^1", "all1(not(and(a b)))"),
        ("!F p^1", "not(F(all1(p)))"),
        ("!(F p)^1", "all1(not(F(p)))"),
        ("F !p^1", "F(all1(not(p)))"),
        ("F(a & b)^1", "F(all1(and(a b)))"),
        ("(F(a & b))^1", "all1(F(and(a b)))"),
        ("!a^1 U b^2", "U(all1(not(a)) all2(b))"),
        ("!(a^1 U b^2)", "not(U(all1(a) all2(b)))"),
        ("(a <-> b -> c | d & e U F f)^1", "all1(iff(a implies(b or(c and(d U(e F(f)))))))"),
        ("(F a U b & c | d -> e <-> f)^1", "all1(iff(implies(or(and(U(F(a) b) c) d) e) f))"),
        ("(a -> b -> c)^1", "all1(implies(a implies(b c)))"),
        ("(a <-> b <-> c)^1", "all1(iff(a iff(b c)))"),
        ("(a U b R c W d)^1", "all1(U(a R(b W(c d))))"),
        ("(!a U b)^1", "all1(U(not(a) b))"),
        ("a^1->b^2", "implies(all1(a) all2(b))"),
        ("true U (false | p^1)", "U(true or(false all1(p)))"),
        ("F Gate_c^1", "F(all1(Gate_c))"),
        ("G (G & U U F)^F", "G(allF(and(G U(U F))))"),
        ("F room-2.b_c^1", "F(all1(room-2.b_c))"),
        ("F \"loading bay_c\"^1 & F 'loading bay'_c^1", "F(all1(loading bay_c)) ; F(all1(loading bay_c))"),
        ("F cafe\u0301_c^1 | F रसोई_c^1 | F 倉庫_c^1", "or(F(all1(café_c)) F(all1(रसोई_c)) F(all1(倉庫_c)))"),
        ("a^1 | b^1\nc^1", "or(all1(a) all1(b)) ; all1(c)"),
        ("a^1 |\nb^1\n& c^1", "or(all1(a) and(all1(b) all1(c)))"),
    ],
)
def test_a_task_means_what_the_language_says(text, meaning):
    assert read(text) == meaning


@pytest.mark.parametrize(
    "text",
    [
        "◇(dock_c^1) ∧ □(¬(¬dock_c^1) → (roomB_c ∧ camera)^{2∧3})",
        "◊dock_c¹ ∧ ◻(¬(¬dock_c¹) ⇒ (roomB_c ∧ camera)^(2 ∧ 3)).",
        "<>dock_c^1 && [](~(~dock_c^1) => (roomB_c && camera)^(2 && 3))",
        "F dock_c^1 and G(not (not dock_c^1) implies (roomB_c AND camera)^(2 and 3))",
        "eventually dock_c^1 & always [some(dock_c)^1 -> (roomB_c /\\ camera)^(2&3)]",
        "“F dock_c^1 & G(some(dock_c)^1 -> (roomB_c & camera)^(2 & 3))”",
        r"\varphi^{\psi} = \F(dock_c^{1}) \wedge \G(\neg(\neg dock_c^{1}) \rightarrow (roomB_c \wedge camera)"
        r"^{2 \wedge 3})",
        r"$\Diamond \mathit{dock}_{c}^{1} \land \Box\big(\lnot(\lnot \text{dock\_c}^1) \to \\"
        "\n"
        r"&\: \left(roomB\_c \wedge camera\right)^{2\wedge3}\big)$",
    ],
)
def test_the_papers_first_task_reads_the_same_in_other_notations(text):
    watch = "and(all2(and(roomB_c camera)) all3(and(roomB_c camera)))"
    assert read(text) == f"F(all1(dock_c)) ; G(implies(not(all1(not(dock_c))) {watch}))"


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("GF a^1 || FG b^1", "G F a^1 | F G b^1"),
        ("[]<>a^1 ↔ b^1 ∨ ⊥", "G F a^1 <-> b^1 | false"),
        (r"\neg a^{1 \vee 2} \ \mathcal{U} \ b^{3}", "!a^(1 | 2) U b^3"),
        (r"\mathbf{G}\mathbf{F}a^1 \vee b^1\mathcal{U}c^1", "G F a^1 | b^1 U c^1"),
        ("a^1 until b^1 or a^1 V b^1", "a^1 U b^1 | a^1 R b^1"),
    ],
)
def test_other_operators_have_their_usual_spellings(pasted, plain):
    assert read(pasted) == read(plain)


def test_parts_are_the_top_level_conjuncts_in_the_users_words():
    task = parse_task("(F(a^1) &\n  ◇ b^2) & c^(1 & 2) && (!a^1 U   b^2)")
    assert [part.text for part in task.parts] == ["F(a^1)", "◇ b^2", "c^(1 & 2)", "(!a^1 U b^2)"]
    assert len(parse_task("a^1 & b^1 -> c^1").parts) == 1


def test_a_binding_that_decides_nothing_still_needs_a_robot():
    assert parse_task("p^1 | true^2 | true").bindings == ("1", "2")


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("X p^1", 1, "no meaning in continuous time"),
        ("G(a^1 -> GX b^1)", 10, "no meaning in continuous time"),
        (r"\bigcirc p^1", 1, "no meaning in continuous time"),
        ("F dock_c", 3, "no binding"),
        ("p^1 & 2", 7, "p^(1 & 2)"),
        ("(p^1 & q)^2", 10, "inside a binding"),
        ("p^1^2", 4, "inside a binding"),
        ("some(p)^(1 & 2)", 9, "takes one binding"),
        ("some(p^1)", 1, "needs a binding"),
        ("F (p^1", 3, "never closed"),
        ("F p^1)", 6, "closes none"),
        ("F (p^1]", 7, "expected ')'"),
        ("p^(1, 2)", 5, "between bindings"),
        ("p^(1 -> 2)", 6, "between bindings"),
        ("p^(!1)", 4, "a binding"),
        ("p^", 3, "ends where a binding"),
        ("p^1 &", 6, "ends where a proposition"),
        ("p^1 q^1", 5, "expected an operator"),
        ("p^1 M q^1", 5, "expected an operator"),
        ("  ", 3, "empty"),
    ],
)
def test_a_wrong_task_is_refused_at_its_column(text, column, words):
    first = refusal(parse_task, text)[0]
    assert (first.line, first.column) == (1, column)
    assert words in first.message


def test_every_unbound_proposition_and_every_next_is_reported_at_once():
    assert [m.column for m in refusal(parse_task, "a & X b^1 & c")] == [1, 5, 13]


def test_a_double_negation_before_a_binding_draws_a_warning():
    assert "at least one" in parse("!!p^1").warnings[0].message
    assert not parse("!(!p^1)").warnings


@pytest.mark.parametrize(
    "text",
    [
        " & ".join(f"F p{i}^1" for i in range(3000)),
        "(" * 2999 + "F p0^1" + "".join(f" & F p{i}^1)" for i in range(1, 3000)),
        "".join(f"(F p{i}^1 & " for i in range(2999)) + "F p2999^1" + ")" * 2999,
    ],
    ids=["flat", "left", "right"],
)
def test_thousands_of_conjuncts_stay_flat_however_they_are_bracketed(text):
    assert [part.text for part in parse_task(text).parts] == [f"F p{i}^1" for i in range(3000)]


@pytest.mark.parametrize(
    "text",
    [
        "F " * 200 + "p^1",
        "FG" * 100_000 + " p^1",
        " U ".join(["p^1"] * 200),
        " -> ".join(["p^1"] * 20_000),
        "(" * 100_000,
        "p^" + "(1 & (2 | " * 100 + "3" + "))" * 100,
    ],
    ids=["prefixes", "one word", "until", "implies", "brackets", "bindings"],
)
def test_too_deep_a_task_is_refused(text):
    assert f"limit of {limits.TASK_NESTING} levels" in refusal(parse_task, text)[-1].message


def test_a_task_that_explodes_when_bindings_are_written_out_is_refused():
    text = f"({' | '.join(f'p{i}' for i in range(2000))})^({' & '.join(map(str, range(2000)))})"
    assert "written out" in refusal(parse_task, text)[0].message


def test_a_sequence_of_sixty_visits_is_within_the_limit():
    (part,) = parse_task("".join(f"F(p{i}^1 & " for i in range(60)) + "true" + ")" * 60).parts
    assert len(part.formula.propositions) == 60
    assert Formula("true") in part.formula.walk()
