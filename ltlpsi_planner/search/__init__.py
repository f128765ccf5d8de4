"""The search for a team and a run. docs/how-it-works.md gives the overview."""
