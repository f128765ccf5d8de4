# Whether the interrupted command with this ticket was completed, or is to be done again.
int64 ticket
bool completed
