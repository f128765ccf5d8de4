"""What joins an executor to its robot: pose feeds, the base, timed actions and switches."""
