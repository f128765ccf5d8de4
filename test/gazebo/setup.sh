#!/usr/bin/env bash
# Installs Gazebo Classic 11 into the folder $1, as a Debian 11 chroot: later Debian releases have no Gazebo.
# Needs root. Takes about 1 GB and a few minutes, once.
set -euo pipefail
root=${1:?usage: setup.sh FOLDER}
if [ "$(id -u)" != 0 ] || ! command -v apt-get >/dev/null; then
  echo "Gazebo Classic is installed into a chroot, which needs root on Debian or Ubuntu." >&2
  exit 2
fi
export DEBIAN_FRONTEND=noninteractive
if ! command -v debootstrap >/dev/null || ! command -v ip >/dev/null; then
  apt-get update -qq
  apt-get install -y -qq debootstrap iproute2 >/dev/null
fi
[ -f "$root/gazebo.descriptors" ] && exit 0

echo "Installing Gazebo Classic 11 into $root"
# debootstrap removes its own folder when it has finished.
if [ ! -x "$root/usr/bin/apt-get" ] || [ -d "$root/debootstrap" ]; then
  mkdir -p "$root"
  debootstrap --variant=minbase bullseye "$root" >/dev/null
fi

chroot "$root" bash -euo pipefail >/dev/null <<'INSIDE'
apt-get update -qq
apt-get install -y -qq --no-install-recommends gazebo gazebo-plugin-base libgl1-mesa-dri protobuf-compiler </dev/null

# Only the message definitions are needed of the development package, not what it depends on.
cd "$(mktemp -d)"
apt-get download -qq libgazebo-dev 2>&1
dpkg-deb --extract libgazebo-dev_*.deb .
cd "$(dirname "$(find . -name packet.proto)")"
protoc --include_imports --descriptor_set_out=/gazebo.descriptors \
  packet.proto publish.proto publishers.proto subscribe.proto poses_stamped.proto
INSIDE
