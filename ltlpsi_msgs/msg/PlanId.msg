# `mission` names one submission. `epoch` grows with every plan that a robot is given.
string mission
int64 epoch
