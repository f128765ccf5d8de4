# yaml-language-server: $schema=../../schemas/mission.schema.json
# Two guards patrol for ever, one between the north and south wings and one between the east and west wings.
# Their routes cross in the atrium, where they must never meet.
task:
  - G F north_c^1 & G F south_c^1
  - G F east_c^2 & G F west_c^2
  - G !(some(atrium_c)^1 & some(atrium_c)^2)
distinct: [[1, 2]]

#          +--------+
#          | north  |
#   +------+--    --+------+
#   | west   atrium   east |
#   +------+--    --+------+
#          | south  |
#          +--------+
map:
  regions:
    atrium: {polygon: [[4, 4], [8, 4], [8, 8], [4, 8]]}
    north: {polygon: [[4, 8], [8, 8], [8, 12], [4, 12]]}
    south: {polygon: [[4, 0], [8, 0], [8, 4], [4, 4]]}
    west: {polygon: [[0, 4], [4, 4], [4, 8], [0, 8]]}
    east: {polygon: [[8, 4], [12, 4], [12, 8], [8, 8]]}
  doors:
    - {between: [atrium, north], width: 1.4}
    - {between: [atrium, south], width: 1.4}
    - {between: [atrium, west], width: 1.4}
    - {between: [atrium, east], width: 1.4}
robots:
  owl: {start: south, capabilities: [motion]}
  fox: {start: west, capabilities: [motion]}
