"""How large an input may be. Beyond these it is refused at once, before it can exhaust time or memory."""

FORMAT = 1
"""The version of the mission, plan and trace files."""

FILE_BYTES = 32 * 2**20
TRACE_BYTES = 2**30
FILE_NESTING = 50
YAML_VALUES = 300_000
"""Keys and values in one YAML file, with aliases expanded. JSON is read much faster and has no such limit."""

ROBOTS = 20_000
REGIONS = 20_000
DOORS = 50_000
CORNERS = 1_000
NAME_LENGTH = 200
MAGNITUDE = 1e12

TASK_LENGTH = 500_000
TASK_NODES = 1_000_000
"""Operators and propositions, with `p^(1 & 2)` written out."""
TASK_NESTING = 150
"""Keeps every recursion over a formula clear of Python's limit. A chain of `&` or `|` is one level."""
TASK_BRACKETS = 10_000

MISTAKES = 100
