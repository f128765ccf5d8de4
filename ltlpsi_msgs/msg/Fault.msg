# failed, lost, astray, illegal, interrupted, overrun, silent or stalled.
string kind
# An action, region, capability or peer.
string subject
string text
float64 since
# Of an interrupted command.
int64 ticket
