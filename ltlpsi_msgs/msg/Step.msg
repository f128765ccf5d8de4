# Commands that take effect in one instant, and what they wait for, as in a plan file.
string[] start
string[] on
string[] off
Count[] after
# Empty without a barrier.
string together
Count[] upon
