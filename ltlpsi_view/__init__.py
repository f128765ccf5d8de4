"""Pictures of a mission: RViz markers, drawings and the replay page."""
