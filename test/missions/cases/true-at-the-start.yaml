# As false-at-the-start, with the camera already on.
task: "G camera^1 & F dock_c^1"
map: ../../../config/warehouse/map.yaml
capabilities: ../../../config/warehouse/capabilities.yaml
robots:
  pink: {start: roomE, capabilities: [motion, camera], initially: [camera]}
