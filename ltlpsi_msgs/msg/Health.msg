# Tells an executor that a capability of its robot, or "motion", is out of order or works again.
string capability
bool working
string reason
