#!/usr/bin/env bash
# Holds a build to a release. The release's examples, from git, must print what they printed then: built against the
# new install, and built with their old headers. The files that the release stored must open.
# Usage: try_release.sh COMMIT BUILD [PYTHON]
#        RECORD=1 try_release.sh COMMIT BUILD      with the release's own build, fills the folder COMMIT
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
commit=$1 build=$2 python=${3:-}
stored=$here/$commit
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset DESTDIR

history=(git -C "$here/../.." -c safe.directory='*')
"${history[@]}" cat-file -e "$commit" || { echo "skipped: this checkout lacks the commit $commit"; exit 77; }
"${history[@]}" archive "$commit" examples runtime | tar -x
cmake --install "$build" --prefix prefix >/dev/null
libraries=$(dirname "$(find "$work/prefix" -name libdeckfn.so)")
export PATH=$work/prefix/bin:$PATH LD_LIBRARY_PATH=$libraries:$work LIBRARY_PATH=$libraries:$work

if [ -n "${RECORD:-}" ]; then
  mkdir -p "$stored"
  deckfn emit examples/cavity.4C.yaml -o "$stored/cavity.image" --header "$stored/cavity.header" --prefix cavity --derivative t
  deckfn emit examples/truchas/weld.inp -o "$stored/weld.image" --function conductivity --truchas v1 --cpu baseline >/dev/null
  deckfn dump examples/pulse.dat FUNCT1 >"$stored/pulse.dfir"
fi
cp "$stored/cavity.image" libcavity.so
cp "$stored/cavity.header" cavity.h

# The last digits depend on the CPU.
rounded() { perl -pe 's/-?\d+\.\d{7,}(e[-+]?\d+)?/abs($&) < 1e-12 ? 0 : sprintf("%.6g", $&)/ge'; }

# run_examples HEADERS FORTRAN_MODULE
run_examples() {
  cc -I"$1" examples/c/cavity.c -ldeckfn -o host && ./host examples/cavity.4C.yaml
  c++ -std=c++17 -I"$1" examples/cpp/cavity.cpp -ldeckfn -o host && ./host examples/cavity.4C.yaml
  gfortran "$2" examples/fortran/cavity.f90 -ldeckfn -o host && ./host examples/cavity.4C.yaml
  cc -I"$1" examples/opendihu/host.c -ldeckfn -o host && ./host examples/opendihu/wave.py
  mpicc -I"$1" examples/cluster/profile.c -ldeckfn_rt -o host &&
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self OMPI_MCA_ess_singleton_isolated=1 ./host libcavity.so FUNCT1
}

run_stored() {
  cc -I. examples/cluster/direct.c -lcavity -o host && ./host
  deckfn eval libcavity.so FUNCT2 --at x=0:1:3,y=0.25,t=1 --derivative t
  deckfn eval "$stored/weld.image" conductivity --at v1=300:1300:3
  deckfn eval "$stored/pulse.dfir" FUNCT1 --at x=0.5,y=0,z=0,t=0:2:5
  deckfn run examples/opendihu/wave.py --components 1,3 --no-output --trace trace.json >/dev/null
  rounded <trace.json | cut -c1-200 | sed -n '1,5p;$p'
}

run_stored | rounded >stored.txt
run_examples runtime/include "$(find runtime -name deckfn.f90)" | rounded | cat - stored.txt >old_headers.txt
[ -z "${RECORD:-}" ] || cp old_headers.txt "$stored/printed.txt"
diff "$stored/printed.txt" old_headers.txt
run_examples prefix/include "$(find prefix -name deckfn.f90)" | rounded | cat - stored.txt | diff "$stored/printed.txt" -

cmake -S examples/cmake/installed -B solver -G Ninja -DCMAKE_PREFIX_PATH="$work/prefix" >/dev/null
cmake --build solver --target cavity_c >/dev/null
solver/cavity_c | grep 'velocity *-0.5065 *0.2265' >/dev/null

if [ -n "$python" ]; then
  export PYTHONPATH=$build/python
  "$python" -B examples/python/cavity.py | grep -F 4.8344 >/dev/null
  # What follows says whether the loop was compiled, which is up to an estimate.
  "$python" -B examples/opendihu/decorated.py | grep -F '[0.0, 0.5, 1.0, 0.5, 0.0]' >/dev/null
fi
