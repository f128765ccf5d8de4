"""The planner's side of a running mission: following it, stopping it, and planning for what remains."""
