# One robot's share of a plan.
Steps behavior
# One for each step.
Barrier[] partners
Follower[] followers
Count[] cycle_lengths
# Whether any robot listens to this one's progress.
bool heard
