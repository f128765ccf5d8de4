#!/usr/bin/env bash
# Runs a command with a network, shared memory and process ids of its own. Gazebo listens on every interface
# and has no switch against that. Whatever the command starts ends with it.
exec unshare --net --mount --pid --fork --kill-child --mount-proc bash -euc \
  'ip link set lo up; mount -t tmpfs tmpfs /dev/shm; exec "$@"' - "$@"
