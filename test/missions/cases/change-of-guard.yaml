# Room B is never left empty, yet each guard has an errand.
task: "G(roomB_c^1 | roomB_c^2) & F dock_c^1 & F roomD_c^2"
map: ../../../config/warehouse/map.yaml
robots:
  green: {start: roomB, capabilities: [motion]}
  pink: {start: roomE, capabilities: [motion]}
