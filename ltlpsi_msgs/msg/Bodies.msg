# The poses of all robots in one message: x, y and yaw for each name.
string[] names
float64[] poses
