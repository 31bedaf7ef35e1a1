#!/bin/sh
# The long fault run of docs/delivery.md. Needs npm and Java 17, for an Apache Kafka broker. --help lists its options.
set -eu
cd "$(dirname "$0")/.."

# Compiled ahead of time, as a run starts thousands of workers.
publish() {
    dotnet publish "$1" --configuration Release --use-current-runtime -p:PublishReadyToRun=true --output "$2" \
        -p:RunAnalyzers=false --verbosity quiet >&2
}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM
for release in 00b0a8e 9d4d5dd; do
    git archive --prefix="source-$release/" "$release" | tar -x -C "$work"
    publish "$work/source-$release/src/Ldof.Host" "$work/$release"
done
publish benchmarks/Ldof.Chaos "$work/chaos"
"$work/chaos/Ldof.Chaos" --kafka-libs "$(benchmarks/kafka-libs.sh)" \
    --first-release "$work/00b0a8e/ldof.dll" --second-release "$work/9d4d5dd/ldof.dll" "$@"
