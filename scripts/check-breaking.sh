#!/usr/bin/env bash
# Fail if the protos would break a caller of the released contract, which protos/released.binpb holds.
# With --release, a contract that passes becomes the released one.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH="$PWD/.venv/bin:$PATH"
released=protos/released.binpb

if [[ -e "$released" || "${1:-}" != --release ]]; then
    buf breaking protos --against "$released"
fi
if [[ "${1:-}" == --release ]]; then
    buf build protos --exclude-source-info --output "$released"
fi
