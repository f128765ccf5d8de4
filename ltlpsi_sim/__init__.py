"""Simulation: in virtual time, as a ROS node, and in Gazebo."""
