# Two pickups must overlap, however short either is: needs `together`.
task: "F (pickup & storage_c)^1"
bindings: {1: {min: 2}}
map: ../../../config/warehouse/map.yaml
capabilities: ../../../config/warehouse/capabilities.yaml
robots:
  green: {start: roomD, capabilities: [motion, arm]}
  orange: {start: roomE, capabilities: [motion, arm]}
