#!/usr/bin/env bash
# Tries a tarball or a wheel of tools/package in roots of Debian 11 that have none of the build's packages.
# Usage: minimal_root.sh WORK TARBALL
#        minimal_root.sh WORK WHEEL PYTHON
set -euo pipefail
source=$(cd "$(dirname "$0")/../.." && pwd)
work=$1 package=$(realpath "$2") python=${3:-}
architecture=$(dpkg --print-architecture)

"$source/tools/sysroot" "$work/bare" bullseye "$architecture" dash libstdc++6
"$source/tools/sysroot" "$work/tooled" bullseye "$architecture" dash gcc libc6-dev libnetcdf18 libpython3.9 python3-numpy
ln -sf blas/libblas.so.3 lapack/liblapack.so.3 "$work/tooled/usr/lib/$(uname -m)-linux-gnu/"

trial=$(mktemp -d)
trap 'rm -rf "$trial"' EXIT
cp -r "$source/examples" "$source/tests/install/parallel_host.c" "$trial"
mkdir "$trial/site"
if [ -z "$python" ]; then
  mkdir "$trial/site/deckfn"
  tar -C "$trial/site/deckfn" --strip-components=1 -xf "$package"
else
  "$python" -m venv "$trial/environment"
  "$trial/environment/bin/pip" install -q --disable-pip-version-check --no-compile --only-binary :all: "$package"
  cp -al "$trial"/environment/lib/python3*/site-packages/* "$trial/site"
fi
prefix=/trial/site/deckfn

# inside ROOT COMMAND runs a shell command there, in the trial's folder and with no variable of this shell.
inside() {
  mkdir -p "$work/$1/trial" "$work/$1/proc" "$work/$1/tmp" "$work/$1/dev"
  # shellcheck disable=SC2016
  unshare --map-root-user --mount sh -c 'mount --bind "$1" "$0/trial" && mount --rbind /proc "$0/proc" && mount --rbind /dev "$0/dev" &&
    exec env -i PATH="$2/bin:/usr/bin:/bin" /usr/sbin/chroot "$0" /bin/dash -c "cd /trial && $3"' "$work/$1" "$trial" "$prefix" "$2"
}

# expect ROOT TEXT COMMAND fails unless the command prints the text.
expect() {
  inside "$1" "$3" >"$trial/printed" 2>&1 || true
  grep -qF -- "$2" "$trial/printed" && return
  printf 'In the %s root, this did not print "%s":\n%s\n%s\n' "$1" "$2" "$3" "$(cat "$trial/printed")" >&2
  exit 1
}

at='FUNCT2 --at x=0.1,y=0.2,t=0.5'
exodus='deckfn check examples/coreform/exodus/pipe.iga'
script='deckfn run examples/opendihu/wave.py --basis quadratic --components 1,3'
expect bare ',-0.5064' "deckfn eval examples/cavity.4C.yaml $at --engine jit"
expect bare ',-0.5064' "deckfn eval examples/cavity.4C.yaml $at --engine tape"
expect bare 'written' 'deckfn emit examples/cavity.4C.yaml --source c -o cavity.h && echo written'
expect bare 'install the package lld or binutils' 'deckfn emit examples/cavity.4C.yaml -o cavity.so'
expect bare 'install netCDF' "$exodus"
expect bare 'set DECKFN_PYTHON' "$script"

velocity='-0.5065'
compile="gcc -I$prefix/include -L$prefix/lib -Wl,-rpath,$prefix/lib"
expect tooled ',-0.5064' "deckfn emit examples/cavity.4C.yaml -o cavity.so && deckfn eval cavity.so $at"
expect tooled "$velocity" "$compile examples/c/cavity.c -ldeckfn -o cavity && ./cavity"
expect tooled ' 0 errors' "$exodus"
expect tooled 'stepped' "$script && echo stepped"
expect tooled 'agrees' "$compile parallel_host.c -ldeckfn_rt -o shared && ./shared"
expect tooled 'agrees' "$compile parallel_host.c -l:libdeckfn_rt.a -l:libstdc++.so.6 -lm -ldl -lpthread -o static && ./static"
expect bare 'agrees agrees' 'echo $(./shared) $(./static)'

for name in LLVM CLI11 fmt libfyaml libstdc++ xxHash zlib zstd ${python:+nanobind robin-map}; do
  test -s "$trial/site/deckfn/share/doc/deckfn/licences/$name.txt"
done
test "$(stat -L -c %s "$trial/site/deckfn/lib/libdeckfn_rt.so")" -lt 1000000

if [ -n "$python" ]; then
  # Debian 11's Python is 3.9. A wheel for another is tried where that one is.
  if [[ $package == *-cp39-* ]]; then expect tooled 4.8344 'PYTHONPATH=site python3 examples/python/cavity.py'; fi
  cd "$trial"
  environment/bin/python examples/python/cavity.py | grep -F 4.8344 >/dev/null
  environment/bin/deckfn run examples/opendihu/wave.py --basis quadratic --components 1,3 >/dev/null
fi
echo "$2 works"
