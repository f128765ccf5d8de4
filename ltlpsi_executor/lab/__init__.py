"""The lab file: which platform, pose feed and drivers each real robot has. Nothing here needs ROS."""
