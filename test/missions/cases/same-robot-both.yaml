# One and the same robot must be in the dock with its camera on.
task: "F !(!(dock_c & camera)^1)"
bindings: {1: {min: 2}}
map: ../../../config/warehouse/map.yaml
capabilities: ../../../config/warehouse/capabilities.yaml
robots:
  blue: {start: roomC, capabilities: [motion]}
  green: {start: roomD, capabilities: [motion, camera]}
