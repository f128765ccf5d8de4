# One robot may reach the dock only after another has reached storage.
task: "(!dock_c^1 U storage_c^2) & F dock_c^1"
distinct: [[1, 2]]
map: ../../../config/warehouse/map.yaml
robots:
  green: {start: roomD, capabilities: [motion]}
  blue: {start: roomC, capabilities: [motion]}
