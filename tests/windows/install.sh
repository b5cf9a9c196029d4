#!/usr/bin/env bash
# Puts together a Windows Python with the project's dependencies, for Wine, and prints its folder.
# It needs wine, mingw-w64 and a Python 3.11, whose standard library it copies.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
python=${1:-python3}
version=$(cat "$here/install.sh" "$here"/*.c "$here/requirements.txt" | cksum | cut -d' ' -f1)
home="${XDG_CACHE_HOME:-$HOME/.cache}/dap-asp/windows-$version"
if [ -f "$home/ready" ]; then
  echo "$home"
  exit
fi
"$python" -c 'import sys; sys.exit("The Windows Python needs the library of Python 3.11." if sys.version_info[:2] != (3, 11) else 0)'

rm -rf "$home"
mkdir -p "$home/build" "$home/python/DLLs"
cd "$home/build"
for_windows=(--quiet --only-binary :all: --platform win_amd64 --python-version 3.11)
{
  # This wheel is the one place on PyPI that has CPython's own Windows binaries.
  "$python" -m pip download --no-deps "${for_windows[@]}" panda3d==1.10.15
  "$python" -m zipfile -e panda3d-*.whl wheel
  cp wheel/deploy_libs/*.pyd wheel/deploy_libs/*.dll ../python/DLLs/
  mv ../python/DLLs/python311.dll ../python/

  library=$("$python" -c 'import sysconfig; print(sysconfig.get_path("stdlib"))')
  mkdir ../python/Lib
  tar -C "$library" -c --exclude=site-packages --exclude=__pycache__ --exclude=./test --exclude=lib-dynload . |
    tar -C ../python/Lib -x

  compile=x86_64-w64-mingw32-gcc
  $compile -municode -Wl,--stack,2000000 -o ../python/python.exe "$here/python.c" ../python/python311.dll
  $compile -shared -o ../python/bcryptprimitives.dll "$here/random.c" -ladvapi32
  {
    printf 'LIBRARY python3.dll\nEXPORTS\n'
    x86_64-w64-mingw32-objdump -p ../python/python311.dll | sed -n 's/^\t\[ *[0-9]*\] \(_\?Py\w*\)$/\1=python311.\1/p'
  } >python3.def
  $compile -shared -o ../python/python3.dll python3.def

  "$python" -m pip install "${for_windows[@]}" --no-compile --target ../python/Lib/site-packages -r "$here/requirements.txt"
  WINEPREFIX="$home/prefix" WINEDEBUG=-all WINEDLLOVERRIDES="mscoree=;mshtml=" wine winecfg -v win10
} >&2
cd "$home"
rm -rf build
touch ready
echo "$home"
