#!/usr/bin/env bash
# Installs a build, moves the prefix, and uses it from a copy of the examples as docs/install.md says.
# Usage: moved_prefix.sh SOURCE BUILD LIBDIR
set -euxo pipefail
source=$1 build=$2 libdir=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset LD_LIBRARY_PATH DESTDIR

cmake --install "$build" --prefix first >/dev/null
mv first moved
prefix=$work/moved
cp -r "$source/examples" .

# Nothing may lead back to the checkout, the build or the first prefix.
if grep -rlIF -e "$source/" -e "$build/" -e "$work/first" "$prefix/$libdir"; then exit 1; fi
find "$prefix/bin" "$prefix/$libdir" -type f \( -name deckfn -o -name '*.so*' \) -exec readelf -d {} + >dynamic.txt
if grep -E '\((RPATH|RUNPATH)\).*[[:]/' dynamic.txt; then exit 1; fi

velocity='velocity *-0.5065 *0.2265'
"$prefix/bin/deckfn" eval examples/cavity.4C.yaml FUNCT2 --at x=0.1,y=0.2,t=0.5 >printed
grep -q -- ',-0.5064' printed

cmake -S examples/cmake/installed -B solver -G Ninja -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build solver

export PKG_CONFIG_PATH=$prefix/$libdir/pkgconfig
read -ra flags <<<"$(pkg-config --cflags --libs deckfn) -Wl,-rpath,$(pkg-config --variable=libdir deckfn)"
cc examples/c/cavity.c "${flags[@]}" -o by_pkg_config
gfortran "$(pkg-config --variable=fortran_source deckfn)" examples/fortran/cavity.f90 "${flags[@]}" -o fortran_by_pkg_config

for program in solver/cavity_c solver/cavity_fortran ./by_pkg_config ./fortran_by_pkg_config; do
  ldd "$program" >libraries
  grep -qF "=> $prefix/" libraries
  "$program" >printed
  grep -q "$velocity" printed
done
