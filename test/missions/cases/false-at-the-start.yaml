# The camera is off at time 0, so the task is lost before anyone moves.
task: "G camera^1 & F dock_c^1"
map: ../../../config/warehouse/map.yaml
capabilities: ../../../config/warehouse/capabilities.yaml
robots:
  pink: {start: roomE, capabilities: [motion, camera]}
