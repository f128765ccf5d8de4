# The prefix once, then the cycle for ever.
Step[] prefix
Step[] cycle
