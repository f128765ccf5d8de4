# Each visits the dock, never all at once. Pushing the binding through F would lose this plan.
task: "(F dock_c)^1 & G !(dock_c^1)"
bindings: {1: {min: 2}}
map: ../../../config/warehouse/map.yaml
robots:
  blue: {start: roomC, capabilities: [motion]}
  pink: {start: roomE, capabilities: [motion]}
