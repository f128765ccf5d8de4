# A capability with states: no load may pass through room B.
task: "F (dropoff_c & dock_c)^1 & G (holding -> !roomB_c)^1"
map: ../../../config/warehouse/map.yaml
capabilities:
  gripper:
    states: [empty, holding]
    actions:
      pickup: {from: empty, to: holding, where: [roomE], cost: 2}
      dropoff: {from: holding, to: empty, cost: 2}
robots:
  green: {start: roomD, capabilities: [motion, gripper]}
  blue: {start: roomC, capabilities: [motion]}
