"""The replay page, driven in a headless Chromium."""

import shutil
from dataclasses import replace

import pytest
from playwright.sync_api import expect, sync_playwright
from support.sights import MARKUP_REGION, MARKUP_ROBOT, TASK1, bent_mission, hand_trace, with_rows
from support.user_files import CASES
from support.user_files import ltlpsi as command

import ltlpsi
from ltlpsi_model.trace import EventRow, LabelRow

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("needs Chromium: apt install chromium")
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


@pytest.fixture
def opened(browser, tmp_path):
    """Opens the page of a trace. It must raise no error, and ask for nothing but itself."""
    page, problems, path = browser.new_page(), [], tmp_path / "run.html"
    page.set_default_timeout(60_000)
    page.on("pageerror", problems.append)
    page.on("console", lambda message: problems.append(message.text))
    page.on("request", lambda request: request.url == path.as_uri() or problems.append(request.url))

    def open_page(trace, *flags, name="run.jsonl"):
        ltlpsi.save_trace(trace, tmp_path / name)
        assert command("replay", tmp_path / name, "-o", path, *flags)[:2] == (0, f"{path}\n")
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert problems == []


def slide(page, t):
    page.locator("#time").fill(str(t))


def now(page):
    return float(page.locator("#time").input_value())


def states(page):
    return page.locator("#parts .state").all_text_contents()


def doing(page, robot):
    return page.locator(f"#robots [data-name={robot}] td").nth(1).text_content()


def region_under(page, robot):
    """The region that is drawn at the middle of the robot's disc."""
    box = page.locator(f"#map .robot[data-name={robot}] circle").last.bounding_box()
    script = """([x, y]) => document.elementsFromPoint(x, y)
        .find((e) => e.matches("#map > path:has(title)")).textContent"""
    return page.evaluate(script, [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def test_the_slider_moves_robots_waits_and_the_state_of_the_task(opened):
    page = opened(hand_trace())
    assert (region_under(page, "green"), page.locator("#verdict").text_content()) == (
        "roomD",
        "the task is met",
    )
    expect(page.locator("#violation")).to_be_hidden()
    expect(page.locator("#timeline .link")).to_have_count(1)

    slide(page, 20)
    assert (region_under(page, "green"), region_under(page, "blue")) == ("hall", "roomC")
    assert (doing(page, "green"), doing(page, "blue")) == ("go to roomB", "waits for green")
    expect(page.locator("#map .wait[data-from=blue][data-to=green]")).to_have_count(1)
    assert states(page) == ["pending", "holding"]

    slide(page, 42)
    assert (region_under(page, "green"), region_under(page, "blue")) == ("roomB", "dock")
    assert (doing(page, "green"), states(page)) == ("done; camera is on", ["met", "holding"])
    expect(page.locator("#map .wait")).to_have_count(0)


def test_it_plays_pauses_and_stops_at_the_end(opened):
    page = opened(hand_trace())
    page.select_option("#speed", "0.25")
    page.click("#play")
    expect(page.locator("#time")).not_to_have_value("0")
    page.get_by_role("button", name="Pause").click()
    paused = now(page)
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert 0 < paused == now(page) < 40

    page.select_option("#speed", "1000")
    page.click("#play")
    expect(page.locator("#parts .state").first).to_have_text("met")
    expect(page.locator("#play")).to_have_text("Play")


def test_keys_step_from_change_to_change_and_a_click_on_the_timeline_seeks(opened):
    page = opened(hand_trace())
    for key, t in (("ArrowRight", 1), ("ArrowRight", 10), ("ArrowRight", 11), ("ArrowLeft", 10)):
        page.keyboard.press(key)
        assert now(page) == t
    page.locator("#timeline rect", has_text="go to roomB").click(force=True)
    assert now(page) == pytest.approx((11 + 29) / 2, abs=0.2)


@pytest.mark.parametrize("button", ["#violation", "#violation-mark"])
def test_one_click_jumps_to_the_violation(opened, button):
    page = opened(hand_trace(early=True))
    assert (page.locator("#verdict").text_content(), states(page)) == (
        "the task is violated",
        ["pending", "holding"],
    )
    expect(page.locator("#violation-line")).to_have_count(1)
    page.click(button)
    assert (now(page), states(page)) == (12.5, ["met", "violated"])


def test_a_switch_that_is_on_for_a_moment_is_named_in_the_timeline(opened):
    labels = (12.0, {"roomC_c", "beep", "beep_c"}), (12.01, {"roomC_c"})
    page = opened(with_rows(hand_trace(), *(LabelRow(t, "blue", frozenset(true)) for t, true in labels)))
    expect(page.locator("#timeline text", has_text="beep")).to_be_visible()


def test_names_and_faults_stay_text(opened):
    fault = "<!--<script></script><i>it broke</i>"
    trace = ltlpsi.simulate_run(*bent_mission(MARKUP_ROBOT, MARKUP_REGION)).trace
    page = opened(
        with_rows(trace, EventRow(0.0, {"robot": MARKUP_ROBOT, "fault": fault})), name="<u>$data.jsonl"
    )
    expect(page.locator("b, i, u, img")).to_have_count(0)
    assert page.locator("h1").text_content() == "<u>$data.jsonl"
    assert MARKUP_ROBOT in page.locator("#robots").text_content()
    assert MARKUP_REGION in page.locator("#map").text_content()
    assert fault in page.locator("#notices").text_content()


def test_a_trace_without_its_mission_is_played_but_judged_only_with_one(opened):
    page = opened(hand_trace(early=True, header=False))
    assert page.locator("#verdict").text_content() == "not judged"
    assert "go to dock" in page.locator("#timeline").text_content()
    page = opened(hand_trace(early=True, header=False), "--mission", TASK1)
    expect(page.locator("#violation")).to_contain_text("12.5 s")


@pytest.mark.parametrize(
    ("trace", "flags", "words"),
    [
        (hand_trace(), ["--mission", CASES / "fixed-camera.yaml"], "another mission"),
        (replace(hand_trace(), header={"mission": 7}), [], "run.jsonl"),
        (hand_trace(), ["-o", "run.jsonl"], "would be overwritten"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(tmp_path, monkeypatch, trace, flags, words):
    monkeypatch.chdir(tmp_path)
    ltlpsi.save_trace(trace, "run.jsonl")
    answer = command("replay", "run.jsonl", "-o", "run.html", *flags)
    assert answer.status == 2 and words in answer.err
    assert [path.name for path in tmp_path.iterdir()] == ["run.jsonl"]
