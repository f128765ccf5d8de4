# The mission in progress and its whole plan, as the JSON of a mission file and of a plan file.
PlanId plan
string mission_json
string plan_json
