# yaml-language-server: $schema=../../schemas/mission.schema.json
# As soon as possible: a thermal image of the boiler, the gauges at the pumps, and a gas test at the tanks.
# The inspectors keep out of the boiler room until the gas test is done, and a fixed lamp lights it for them.
task:
  - F (thermal_c & boiler_c)^1
  - F (gauges_c & pumps_c)^2
  - "!boiler_c^(1 & 2) U (sniff_c & tanks_c)^3"
  - G (some(boiler_c)^1 -> lamp^4)
objective: time

#   +--------+-------+-------+
#   | boiler | pumps | tanks |
#   +--    --+--   --+--   --+
#   |        gangway         |
#   |        +---------------+
#   +--    --+
#   |  dock  |
#   +--------+
map:
  regions:
    boiler: {polygon: [[0, 9], [4, 9], [4, 13], [0, 13]]}
    pumps: {polygon: [[4, 9], [8, 9], [8, 13], [4, 13]]}
    tanks: {polygon: [[8, 9], [12, 9], [12, 13], [8, 13]]}
    gangway: {polygon: [[0, 4], [4, 4], [4, 6], [12, 6], [12, 9], [0, 9]]}
    dock: {polygon: [[0, 0], [4, 0], [4, 4], [0, 4]]}
  doors:
    - {between: [dock, gangway], width: 1.4}
    - {between: [gangway, boiler], width: 1.2}
    - {between: [gangway, pumps], width: 1.2}
    - {between: [gangway, tanks], width: 1.2}
capabilities:
  cameras:
    actions:
      thermal: {duration: 10}
      gauges: {duration: 15}
  gas_sensor:
    actions:
      sniff: {duration: 12}
  lamp:
    actions:
      lamp: {instant: true}
robots:
  eye: {start: dock, capabilities: [motion, cameras], speed: 0.4}
  nose: {start: dock, capabilities: [motion, gas_sensor], speed: 0.4}
  ceiling: {start: boiler, capabilities: [lamp], pose: [0.5, 12.5, 0], radius: 0.1}
