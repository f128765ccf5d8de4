import json

import pytest
from support.user_files import edited, refusal, written

from ltlpsi_model.trace import EventRow, LabelRow, TeamRow, Trace
from ltlpsi_model.trace_file import TraceWriter, load_trace, save_trace

TEXT = """\
{"format": 1, "team": {"blue": ["1"]}, "plan": {"cost": 3}}
{"t": 0, "robot": "blue", "true": ["roomC_c"]}
{"t": 1.5, "robot": "blue", "pose": [1, 2, 0]}
{"t": 12.4, "robot": "blue", "true": ["beep", "café_c"]}
{"t": 30.0, "team": {"pink": ["1"]}}
"""
TRACE = Trace(
    {"blue": ("1",)},
    (
        LabelRow(0, "blue", frozenset({"roomC_c"})),
        EventRow(1.5, {"robot": "blue", "pose": [1, 2, 0]}),
        LabelRow(12.4, "blue", frozenset({"café_c", "beep"})),
        TeamRow(30, {"pink": ("1",)}),
    ),
    {"plan": {"cost": 3}},
)


def test_a_trace_is_written_as_documented(tmp_path):
    save_trace(TRACE, tmp_path / "run.jsonl")
    lines = (tmp_path / "run.jsonl").read_text(encoding="utf-8").splitlines()
    assert list(map(json.loads, lines)) == list(map(json.loads, TEXT.splitlines()))


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.replace("\n", "\r\n\r\n").encode("utf-16"),
        TEXT.rstrip().encode("cp1252"),
        edited(
            '"t"', '"T"', '"true"', '"True"', '"pose"', '"Pose"', "12.4", '"12.4"', '["1"]', "[1]", text=TEXT
        ),
    ],
    ids=["clean", "utf-16", "cp1252", "retyped"],
)
def test_a_trace_is_read_however_it_was_saved(content, tmp_path):
    assert load_trace(written(tmp_path, content)) == TRACE


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('{"pink": ["1"]}}', '{"pi', 5, "one whole JSON object"),
        ("12.4", "1.4", 4, "time goes back"),
        ("1.5", "NaN", 3, "finite number"),
        ('"t": 1.5, ', "", 3, "'t' is missing"),
        ('"t": 1.5,', '"t": 1.5, "t": 2,', 3, "given twice"),
        ('0, "robot": "blue",', "0,", 2, "a name for 'robot'"),
        ('"true": ["roomC_c"]', '"true": null', 2, "a list"),
        ('"format": 1', '"format": 3', 1, "Upgrade ltlpsi"),
        ('"team": {"blue": ["1"]}, ', "", 1, "'team' is missing"),
        ("[1, 2, 0]", "[" * 100_000, 3, "nested too deeply"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_mistake_in_a_trace_is_told_with_its_line(old, new, line, words, tmp_path):
    (mistake,) = refusal(load_trace, written(tmp_path, edited(old, new, text=TEXT)))
    assert (mistake.line, words in mistake.message) == (line, True)


@pytest.mark.parametrize(("stop", "kept"), [(KeyboardInterrupt, True), (RuntimeError, False)])
def test_a_trace_outlives_ctrl_c_but_not_a_crash(stop, kept, tmp_path):
    path = tmp_path / "run.jsonl"
    with pytest.raises(stop), TraceWriter(path, TRACE.team) as writer:
        writer.write(TRACE.rows[0])
        assert not path.exists()
        raise stop
    assert list(tmp_path.iterdir()) == [path] * kept
    assert not kept or load_trace(path).rows == TRACE.rows[:1]
