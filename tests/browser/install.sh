#!/usr/bin/env bash
# Installs Playwright for the given Python, and a Chromium unless one is on the PATH.
set -euo pipefail
python=$1

"$python" -m pip install --quiet --editable '.[browser]'
if [ -n "$(command -v chromium chromium-browser google-chrome || true)" ]; then
    exit 0
elif [ "$(id -u)" = 0 ] && grep -qs '^ID=debian' /etc/os-release; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core
else
    "$python" -m playwright install chromium
fi
