# yaml-language-server: $schema=../schemas/lab.schema.json
# The paper's four robots. Streaming IDs, offsets, the serial number and joint values are examples: put in your
# own, and check them with 'ltlpsi doctor'. docs/lab-file.md describes every key. Metres, seconds, radians.
format: 1
mission: warehouse/task1.yaml

# OptiTrack through mocap4ros2, which names each body by its streaming ID.
mocap:
  driver: rigid_bodies
  topic: /rigid_bodies
  frame: map
  up: y                  # as Motive streams it
  origin: [6, 4.5, 0]    # where the mocap's origin lies on the mission's map: x, y, yaw

# A pose's offset is where the middle of the axle lies, seen from the rigid body: forwards, leftwards, yaw.
# A name without a leading slash lies in the robot's namespace, where stretch.launch.py puts the driver's.
robots:
  green:
    platform: stretch_re1
    pose: {body: 1, offset: [0.07, -0.13, 0]}
    actions:
      pickup: {driver: stretch_arm, sequence: stretch_pickup}
      dropoff: {driver: stretch_arm, sequence: stretch_dropoff}
      push:
        driver: stretch_arm
        sequence: stretch_push
        until: &cart_is_away {object: cart, leaves: [6, 3], distance: 1.2}
      camera: {driver: camera, topic: camera/color/image_raw}

  pink:
    platform: stretch_re1
    pose: {body: 2, offset: [0.07, -0.13, 0]}
    actions:
      beep: beep
      camera: {driver: camera, topic: camera/color/image_raw}
      scan: {driver: camera, topic: camera/aligned_depth_to_color/image_raw}

  blue:
    platform: stretch_2
    pose: {body: 3, offset: [0.07, -0.13, 0]}
    actions:
      beep: beep

  orange:
    platform: boxer
    pose: {body: 4, offset: [-0.2, 0, 0]}
    base: {namespace: /cpr_platform_api/v1_3/A31_0123456789}
    actions:
      pickup: {driver: gen3, namespace: /, sequence: gen3_pickup}
      dropoff: {driver: gen3, namespace: /, sequence: gen3_dropoff}
      push: {driver: gen3, namespace: /, sequence: gen3_push, until: *cart_is_away}

objects:
  cart:
    pose: {body: 5}
    radius: 0.3

sequences:
  stretch_pickup:
    - {lift: 0.6, gripper: 0.09}
    - {arm: 0.35, wrist_yaw: 0}
    - {gripper: 0}
    - {lift: 0.7}
    - {arm: 0, wrist_yaw: 3.4}
  stretch_dropoff:
    - {lift: 0.7}
    - {arm: 0.35, wrist_yaw: 0}
    - {lift: 0.6}
    - {gripper: 0.09}
    - {arm: 0, wrist_yaw: 3.4}
  stretch_push:
    - {lift: 0.5, gripper: 0}
    - {arm: 0.5, wrist_yaw: 0}
    - {arm: 0, wrist_yaw: 3.4}

  # Joint 3 stays short of pi, where the arm's reading of it jumps by a whole turn.
  gen3_pickup:
    - {joints: [0, 0.26, 3.0, -2.27, 0, 0.96, 1.57], gripper: 0}
    - {joints: [0, 0.8, 3.0, -1.6, 0, 0.8, 1.57], gripper: 0.8}
    - {joints: &folded [0, -0.35, 3.0, -2.54, 0, -0.87, 1.57]}
  gen3_dropoff:
    - {joints: [0, 0.8, 3.0, -1.6, 0, 0.8, 1.57], gripper: 0}
    - {joints: *folded}
  gen3_push:
    - {joints: [0, 0.26, 3.0, -2.27, 0, 0.96, 1.57]}
    - {joints: [0, 1.0, 3.0, -1.0, 0, 0.45, 1.57], seconds: 5}
    - {joints: *folded}
