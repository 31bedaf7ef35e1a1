#!/bin/sh
# Measures LdofStream beside its peers and prints a Markdown table. See docs/performance.md.
#
#   benchmarks/speed.sh [ROWS...]     every group of rows, or those named; --help lists them
set -eu
cd "$(dirname "$0")/.."

peers="python3-scipy python3-pykdtree python3-faiss libopenblas0-pthread elki"
# shellcheck disable=SC2086
if ! dpkg --status $peers >/dev/null 2>&1; then
    echo "Installing the peers from Debian: $peers" >&2
    sudo=$([ "$(id -u)" = 0 ] || echo sudo)
    $sudo apt-get update >&2
    $sudo apt-get install --yes --no-install-recommends $peers >&2
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM

# Each build has a cache of its own, as they have the same version.
install() {
    dotnet pack "$1/src/Ldof.Host" --output "$work/$2-packages" --verbosity quiet >&2
    NUGET_PACKAGES="$work/$2-cache" dotnet tool install LdofStream --tool-path "$work/$2" \
        --source "$work/$2-packages" >&2
}

git archive --prefix=source/ 9d4d5dd | tar -x -C "$work"
install "$work/source" released
install . ldof
dotnet publish benchmarks/Ldof.Speed --configuration Release --output "$work/speed" --verbosity quiet >&2
"$work/speed/Ldof.Speed" "$work/ldof/ldof" "$work/released/ldof" "$work" "$@"
