"""The colours that mean the same in every view."""

INK = "#1f2733"
FAINT = "#66707e"
WALL = "#39414d"
DOOR = "#aab1bb"
IDLE = "#b9bec6"
"""Of a robot outside the team."""
ALARM = "#c62828"
PART_STATES = {"pending": "#747e8c", "holding": "#2f7fc1", "met": "#23913f", "violated": ALARM}
