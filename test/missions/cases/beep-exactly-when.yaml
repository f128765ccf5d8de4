# The beep must start at the instant of another robot's arrival: needs `upon`.
task: "F dock_c^1 & G(dock_c^1 <-> beep^2)"
distinct: [[1, 2]]
map: ../../../config/warehouse/map.yaml
capabilities: ../../../config/warehouse/capabilities.yaml
robots:
  orange: {start: roomE, capabilities: [motion]}
  blue: {start: roomC, capabilities: [motion, beep]}
