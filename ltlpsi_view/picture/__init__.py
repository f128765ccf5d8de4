"""The still picture of a run: the map with routes, and the timeline beside it."""
