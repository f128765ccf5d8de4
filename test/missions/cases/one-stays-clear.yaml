# Some robot never enters room B. Pushing the binding through F would allow a wrong plan of cost 16.
task: "!((F roomB_c)^1) & F dock_c^1"
bindings: {1: {min: 2}}
map: ../../../config/warehouse/map.yaml
robots:
  orange: {start: roomE, capabilities: [motion]}
  pink: {start: roomE, capabilities: [motion]}
