"""Gazebo as the robots' bodies: a world made from a mission, and the node that joins it to the executors."""
