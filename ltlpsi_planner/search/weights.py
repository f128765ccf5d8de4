"""What the search minimises, as whole numbers so that sums and ties are exact.

The high digits of a weight are cost (or nominal time) in millionths. The low digits count commands, so that
of two equally cheap runs the plainer one wins.
"""

TIE = 1 << 24
INFINITE = 1 << 200
_UNIT = 1_000_000


def weight(amount: float, ties: int = 0) -> int:
    return round(amount * _UNIT) * TIE + ties


def amount(value: int) -> float:
    return value // TIE / _UNIT


def whole(value: int) -> int:
    """The weight without its tie-breaking digits."""
    return min(value - value % TIE, INFINITE)
