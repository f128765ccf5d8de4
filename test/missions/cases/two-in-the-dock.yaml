# Task 1 with two robots on binding 1: they can enter one by one while the camera runs.
task: "F dock_c^1 & G(!(!dock_c^1) -> (roomB_c & camera)^2)"
bindings: {1: {min: 2}}
map: ../../../config/warehouse/map.yaml
capabilities: ../../../config/warehouse/capabilities.yaml
robots:
  blue: {start: roomC, capabilities: [motion]}
  orange: {start: roomA, capabilities: [motion]}
  pink: {start: roomE, capabilities: [motion, camera]}
