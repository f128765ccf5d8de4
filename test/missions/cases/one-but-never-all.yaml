# Robots that share a binding must act differently.
task: "F !(!dock_c^1) & G !(dock_c^1)"
map: ../../../config/warehouse/map.yaml
robots:
  green: {start: roomD, capabilities: [motion]}
  blue: {start: roomC, capabilities: [motion]}
