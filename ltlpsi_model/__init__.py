"""What all sides share: map, robots, task, mission, plan, trace, and their files."""
