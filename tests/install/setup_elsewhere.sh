#!/usr/bin/env bash
# On a system that has dnf and no dpkg, tools/setup must name the packages and start no installer.
set -euxo pipefail
tools=$(mktemp -d)
trap 'rm -rf "$tools"' EXIT
for program in awk bash dirname grep tr; do ln -s "$(command -v $program)" "$tools"; done
printf '#!/bin/sh\nexit 9\n' >"$tools/dnf"
chmod +x "$tools/dnf"

printed=$(PATH=$tools "$1/tools/setup" build test 2>&1)
grep -q 'dnf install .*gcc-c++ .*llvm-static' <<<"$printed"
grep -q "Debian's names: .*llvm-19-dev .*libgtest-dev" <<<"$printed"
