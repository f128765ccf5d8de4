import pytest

from ltlpsi_executor.navigation.patience import Patience


@pytest.mark.parametrize(
    ("hindrance", "by_robots", "given_up"),
    [
        (lambda t: "no way", False, 6),
        (lambda t: "bob", True, 181),
        (lambda t: "bob" if t % 10 < 5 else None, True, 1201),
        (lambda t: "bob" if t % 100 < 50 else "eve", True, 601),
        (lambda t: "bob" if t < 170 else None, True, None),
    ],
)
def test_a_move_is_given_up_after_one_long_hindrance_or_many_short_ones(hindrance, by_robots, given_up):
    patience = Patience()
    assert (
        next((t for t in range(5000) if patience.weigh(t, hindrance(t), by_robots=by_robots)), None)
        == given_up
    )


def test_giving_way_is_worth_a_report_only_once_it_lasts():
    def first_report(hindered):
        patience = Patience()
        for second in range(200):
            patience.weigh(second, "blocked by pink" if hindered(second) else None, by_robots=True)
            if patience.worn:
                return second
        return None

    assert first_report(lambda second: second < 10) is None
    assert first_report(lambda second: second >= 5) == 21
    assert first_report(lambda second: second % 20 < 10) == 121
