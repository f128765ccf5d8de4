"""Driving a differential base from door to door, among other robots."""
