# yaml-language-server: $schema=../../schemas/mission.schema.json
# A mission to start from: one robot fetches a box, while another films whoever is in the store.

# What must happen. `p^1` says that every robot that holds binding 1 does p; the planner picks those robots.
#   F p  at some time     G p  at all times     p U q  p until q     & | ! ->  and, or, not, implies
#   store_c  is in the store     pickup_c  has just finished pickup     camera  has the camera on
#   some(p)^1  at least one robot of binding 1 does p     !p^1  none does
task:
  - F (pickup_c & store_c)^1
  - F G (holding & lab_c)^1
  - G (some(store_c)^1 -> (hall_c & camera)^2)

objective: cost                     # or: time, robots (fewest), redundancy (most)

bindings:                           # optional; by default one robot or more, whichever they are
  1: {min: 1, max: 1}
  2: {robots: [scout]}
distinct: [[1, 2]]                  # no robot holds both

#   +-------+-------+-------+
#   |  lab     hall   store |
#   +-------+-------+-------+
map:                                # or the name of a file; the same goes for capabilities and robots
  regions:                          # corners in metres; a plain list of names is enough to plan
    lab: {polygon: [[0, 0], [4, 0], [4, 4], [0, 4]]}
    hall: {polygon: [[4, 0], [8, 0], [8, 4], [4, 4]]}
    store: {polygon: [[8, 0], [12, 0], [12, 4], [8, 4]]}
  doors:                            # the cost is the distance, unless you give one
    - {between: [lab, hall], at: [4, 2], width: 1.2}
    - {between: [hall, store], at: [8, 2], width: 1.2, one_way: false}

capabilities:                       # `motion` is built in
  gripper:
    states: [empty, holding]        # it starts in the first
    actions:
      pickup: {duration: 8, cost: 2, where: [store], from: empty, to: holding}   # seconds, roughly
  camera:
    actions:
      camera: {instant: true}       # a switch: on or off

robots:
  carrier: {start: lab, capabilities: [motion, gripper], pose: [1, 1, 0]}       # x, y, yaw in radians
  scout: {start: lab, capabilities: [motion, camera], radius: 0.2, speed: 0.4}  # metres, metres a second
