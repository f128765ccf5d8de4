# Two robots would have to cross two doors at the same instant.
task: "F dock_c^1 & G(dock_c^1 <-> roomB_c^2)"
distinct: [[1, 2]]
map: ../../../config/warehouse/map.yaml
robots:
  blue: {start: roomC, capabilities: [motion]}
  pink: {start: roomE, capabilities: [motion]}
