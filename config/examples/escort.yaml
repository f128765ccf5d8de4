# yaml-language-server: $schema=../../schemas/mission.schema.json
# A heavy cart drives from the bay to the clean room. It may be in the lobby or the aisle, where people walk,
# only while an escort is there too with its warning light on, or one room ahead. Then the escort goes home.
task:
  - F G cleanroom_c^cart
  - G (lobby_c^cart -> (light & (lobby_c | aisle_c))^escort)
  - G (aisle_c^cart -> (light & (aisle_c | cleanroom_c))^escort)
  - F G (bay_c & !light)^escort
bindings:
  cart: {robots: [hauler]}
distinct: [[cart, escort]]

#   +-------+-------+-------+-----------+
#   |  bay    lobby   aisle   cleanroom |
#   +-------+-------+-------+-----------+
map:
  regions:
    bay: {polygon: [[0, 0], [4, 0], [4, 5], [0, 5]]}
    lobby: {polygon: [[4, 0], [8, 0], [8, 5], [4, 5]]}
    aisle: {polygon: [[8, 0], [12, 0], [12, 5], [8, 5]]}
    cleanroom: {polygon: [[12, 0], [16, 0], [16, 5], [12, 5]]}
  doors:
    - {between: [bay, lobby], width: 1.6}
    - {between: [lobby, aisle], width: 1.6}
    - {between: [aisle, cleanroom], width: 1.6}
capabilities:
  beacon:
    actions:
      light: {instant: true}
robots:
  hauler: {start: bay, capabilities: [motion], radius: 0.4}
  usher: {start: bay, capabilities: [motion, beacon], radius: 0.2, speed: 0.4}
