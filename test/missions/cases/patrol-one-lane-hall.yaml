# Two patrols for ever, never both in the hall.
task: "G F roomD_c^1 & G F roomE_c^1 & G F storage_c^2 & G F roomB_c^2 & G !(hall_c^1 & hall_c^2) & G !dock_c^2"
distinct: [[1, 2]]
map: ../../../config/warehouse/map.yaml
robots:
  green: {start: roomD, capabilities: [motion]}
  pink: {start: roomB, capabilities: [motion]}
