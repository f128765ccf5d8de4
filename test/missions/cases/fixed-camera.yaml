# A robot without motion can still hold a binding.
task: "F dock_c^1 & G(dock_c^1 -> (roomB_c & camera)^2)"
map: ../../../config/warehouse/map.yaml
capabilities: ../../../config/warehouse/capabilities.yaml
robots:
  blue: {start: roomC, capabilities: [motion]}
  mast: {start: roomB, capabilities: [camera]}
  green: {start: roomD, capabilities: [motion, camera]}
