# yaml-language-server: $schema=../../schemas/mission.schema.json
# Two robots lift a beam in the workshop together, while a third films them there.
# The lifts must overlap however short either is, so they start in the same instant: the plan is tight.
task:
  - F (lift & workshop_c)^lifter
  - G (some(lift)^lifter -> (workshop_c & camera)^spotter)
bindings:
  lifter: {min: 2, max: 2}
distinct: [[lifter, spotter]]

#   +--------+----------+--------+
#   | garage   workshop   office |
#   +--------+          +--------+
#            +----------+
map:
  regions:
    garage: {polygon: [[0, 2], [4, 2], [4, 6], [0, 6]]}
    workshop: {polygon: [[4, 0], [10, 0], [10, 6], [4, 6]]}
    office: {polygon: [[10, 2], [14, 2], [14, 6], [10, 6]]}
  doors:
    - {between: [garage, workshop], width: 1.6}
    - {between: [workshop, office], width: 1.0}
capabilities:
  fork:
    actions:
      lift: {duration: 10, cost: 3}
  camera:
    actions:
      camera: {instant: true}
robots:
  left: {start: garage, capabilities: [motion, fork], radius: 0.3}
  right: {start: garage, capabilities: [motion, fork], radius: 0.3}
  scout: {start: office, capabilities: [motion, camera], radius: 0.2}
