#!/usr/bin/env bash
# Installs the readers of VTK and OVITO for the given Python, and CalculiX unless it is on the PATH.
set -euo pipefail
python=$1

"$python" -m pip install --quiet --editable '.[readers]'
if command -v ccx >/dev/null && "$python" -c "import ovito.io" 2>/dev/null; then
    exit 0
elif [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        calculix-ccx libopengl0 libegl1 libgl1 libglib2.0-0 libxkbcommon0 libdbus-1-3 libfontconfig1
else
    echo "Install CalculiX, so that ccx is on the PATH, and the OpenGL libraries that OVITO needs." >&2
    exit 1
fi
