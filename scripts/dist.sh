#!/bin/sh
# Usage: scripts/dist.sh VERSION OS/ARCH...
# Builds an archive for each platform in dist/, and their checksums.
set -eu
cd "$(dirname "$0")/.."
go=${GO:-go}
version=$1
shift

# The licences of the code that is linked in must travel with the binary.
notices() {
	printf '== Go ==\n\n'
	cat "$($go env GOROOT)/LICENSE" 2>/dev/null || echo 'https://go.dev/LICENSE'
	$go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/decycle | sort -u |
		while read -r module folder; do
			printf '\n== %s ==\n\n' "$module"
			cat "$folder"/LICENSE*
		done
}

for platform in "$@"; do
	export GOOS="${platform%/*}" GOARCH="${platform#*/}" CGO_ENABLED=0
	name=decycle-$version-$GOOS-$GOARCH
	mkdir -p "dist/$name/testdata"
	$go build -trimpath -ldflags "-s -w -X main.version=$version" -o "dist/$name/" ./cmd/decycle
	cp -R README.md LICENSE docs "dist/$name/"
	cp -R testdata/README.md testdata/modules.txt testdata/examples "dist/$name/testdata/"
	notices >"dist/$name/THIRD-PARTY-LICENSES"
	if [ "$GOOS" = windows ]; then
		# git makes the zip, since it is at hand wherever there is a checkout.
		git init -q "dist/$name"
		(cd "dist/$name" && git add -f . && git archive --prefix="$name/" -o "../$name.zip" "$(git write-tree)")
	else
		tar -C dist -czf "dist/$name.tar.gz" "$name"
	fi
	rm -rf "dist/$name"
	echo "built $name"
done

cd dist
if command -v sha256sum >/dev/null; then sha256sum decycle-*; else shasum -a 256 decycle-*; fi >SHA256SUMS
