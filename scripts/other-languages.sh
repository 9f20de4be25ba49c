#!/usr/bin/env bash
# Generate the stubs of protos/buf.gen.yaml with Debian's plugins, and compile those for Go.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH="$PWD/.venv/bin:$PATH"
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT

# Debian has no gRPC plugin for C#, so C# gets its messages alone.
grep -v grpc_csharp_plugin protos/buf.gen.yaml >"$out/buf.gen.yaml"
buf generate protos --template "$out/buf.gen.yaml" --output "$out"
ls "$out"/gen/{go/fairrota/v1/tasklist_service_grpc.pb.go,java/fairrota/v1/TaskListServiceGrpc.java,csharp/TasklistService.cs} >/dev/null

cd "$out/gen/go/fairrota/v1"
GO111MODULE=off GOPATH=/usr/share/gocode CGO_ENABLED=0 go build .
echo "other languages: generated Go, Java and C#, and compiled Go"
