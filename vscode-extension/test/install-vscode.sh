#!/usr/bin/env bash
# Installs code-server (a real VS Code) into a cache outside the checkout and prints that folder.
set -euo pipefail
version=4.139.1
node_version=24.9.0
cache="${DAP_ASP_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/dap-asp}/code-server-$version"

unpack() {
  mkdir -p "$2"
  archive=$(npm pack --silent "$1")
  tar -xzf "$archive" -C "$2" --strip-components=1
  rm "$archive"
}

if [ ! -e "$cache/ready" ]; then
  {
    mkdir -p "$cache"
    cd "$cache"
    unpack "node-$(node -p 'process.platform + "-" + process.arch')@$node_version" node
    unpack "code-server@$version" server
    # code-server needs a newer Node than the extension does, also to build its native modules.
    export PATH="$cache/node/bin:$PATH" npm_config_nodedir="$cache/node"
    for folder in server server/lib/vscode server/lib/vscode/extensions; do
      (cd "$folder" && npm install --omit=dev --ignore-scripts --no-audit --no-fund)
    done
    (cd server/lib/vscode && npm rebuild @vscode/spdlog @vscode/native-watchdog)
    touch ready
  } >&2
fi
echo "$cache"
