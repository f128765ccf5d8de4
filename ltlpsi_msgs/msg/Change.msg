# A robot's state from `stamp` on.
float64 stamp
RobotState state
