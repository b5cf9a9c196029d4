#!/usr/bin/env bash
# Installs code-server (a real VS Code) into a cache outside the checkout and prints that folder.
set -euo pipefail
# With the argument `oldest`, it is the VS Code that package.json names as the least.
if [ "${1:-}" = oldest ]; then
  version=4.90.3 node_version=20.14.0 flags=--legacy-peer-deps
else
  version=4.139.1 node_version=24.9.0 flags=
fi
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
      (cd "$folder" && npm install --omit=dev --ignore-scripts $flags --no-audit --no-fund)
    done
    (cd server/lib/vscode && npm rebuild @vscode/spdlog @vscode/native-watchdog)
    if [ "${1:-}" = oldest ]; then
      (cd server && npm_config_build_from_source=true npm rebuild argon2)
    fi
    touch ready
  } >&2
fi
echo "$cache"
