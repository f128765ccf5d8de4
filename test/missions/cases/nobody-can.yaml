# No robot has both capabilities that binding 1 needs.
task: "F (scan & pickup_c)^1"
map: ../../../config/warehouse/map.yaml
capabilities: ../../../config/warehouse/capabilities.yaml
robots:
  orange: {start: roomE, capabilities: [motion, arm]}
  pink: {start: roomE, capabilities: [motion, scan]}
