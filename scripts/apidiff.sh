#!/bin/sh
# Fails if a program written against the given commit might no longer compile.
set -eu
cd "$(dirname "$0")/.."
release=$1
GO=${GO:-go}
module=$($GO list -m)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

GOBIN=$work $GO install golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5
# A shallow clone lacks the commit.
git cat-file -e "$release" 2>/dev/null || git fetch --quiet origin "$release"
mkdir "$work/release"
git archive "$release" | tar -x -C "$work/release"
(cd "$work/release" && "$work/apidiff" -m -w "$work/api" "$module")

# apidiff exits 0 whatever it finds.
"$work/apidiff" -m -incompatible "$work/api" "$module" > "$work/breaks" 2> "$work/notes" || { cat "$work/notes" >&2; exit 1; }
if [ -s "$work/breaks" ]; then
	echo "These changes break programs written against $release:" >&2
	cat "$work/breaks" >&2
	exit 1
fi
