"""What runs on each robot: the sync protocol, navigation and drivers."""
