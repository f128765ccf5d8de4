# The guard must change posts while the automaton stays in one state.
task: "F roomA_c^1 & G(hall_c^1 -> roomB_c^2) & G(roomA_c^1 -> roomC_c^2)"
bindings: {1: {robots: [green]}, 2: {robots: [pink]}}
map: ../../../config/warehouse/map.yaml
robots:
  green: {start: roomD, capabilities: [motion]}
  pink: {start: roomE, capabilities: [motion]}
