# yaml-language-server: $schema=../../schemas/mission.schema.json
# Two parcels go from the mail room to the office and to the lab, where the courier rings a bell.
# No parcel passes through the kitchen, and the mail room has space for one courier at a time.
task:
  - F (dropoff_c & office_c)^to_office
  - F (dropoff_c & lab_c & bell)^to_lab
  - G (loaded -> !kitchen_c)^(to_office & to_lab)
  - G !(mail_c^to_office & mail_c^to_lab)
bindings:
  to_office: {max: 1}
  to_lab: {max: 1}
distinct: [[to_office, to_lab]]

#   +-------+---------+--------+
#   | mail    kitchen   office |
#   +--   --+---------+--    --+
#   |         corridor         |
#   +--   --+---------+--    --+
#   | depot |         |  lab   |
#   +-------+         +--------+
map:
  regions:
    mail: {polygon: [[0, 7], [4, 7], [4, 11], [0, 11]]}
    kitchen: {polygon: [[4, 7], [8, 7], [8, 11], [4, 11]]}
    office: {polygon: [[8, 7], [12, 7], [12, 11], [8, 11]]}
    corridor: {polygon: [[0, 4], [12, 4], [12, 7], [0, 7]]}
    depot: {polygon: [[0, 0], [4, 0], [4, 4], [0, 4]]}
    lab: {polygon: [[8, 0], [12, 0], [12, 4], [8, 4]]}
  doors:
    - {between: [mail, kitchen], width: 1.2}
    - {between: [kitchen, office], width: 1.2}
    - {between: [mail, corridor], width: 1.2}
    - {between: [office, corridor], width: 1.2}
    - {between: [depot, corridor], width: 1.2}
    - {between: [lab, corridor], width: 1.2}
capabilities:
  tray:
    states: [empty, loaded]
    actions:
      pickup: {duration: 6, where: [mail], from: empty, to: loaded}
      dropoff: {duration: 4, from: loaded, to: empty}
  bell:
    actions:
      bell: {instant: true}
robots:
  ada: {start: depot, capabilities: [motion, tray]}
  bob: {start: depot, capabilities: [motion, tray, bell]}
