#!/bin/sh
# Builds one small workspace for npm, Cargo and Go, and saves the JSON that their tools write of it. cart needs price,
# price needs tax, and for development price needs cart. It needs npm, cargo, go and jq, and nx in $NODE_MODULES.
set -eu
samples=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
mkdir -p "$work/shop/cart/src" "$work/shop/price/src" "$work/shop/tax/src"
cd "$work/shop"
save() { jq -c "${2:-.}" | sed "s|$work||g" > "$samples/$1"; }

echo '{"name": "shop", "version": "1.0.0", "workspaces": ["cart", "price", "tax"]}' > package.json
echo '{"name": "cart", "version": "1.0.0", "dependencies": {"price": "*"}}' > cart/package.json
echo '{"name": "price", "version": "1.0.0", "dependencies": {"tax": "*"}, "devDependencies": {"cart": "*"}}' > price/package.json
echo '{"name": "tax", "version": "1.0.0"}' > tax/package.json
npm install --offline --no-audit --no-fund
save npm.lock.json < package-lock.json
npm sbom --sbom-format cyclonedx | save npm.cyclonedx.json
npm sbom --sbom-format spdx | save npm.spdx.json

echo '{"pluginsConfig": {"@nx/js": {"analyzePackageJson": true}}}' > nx.json
ln -s "$NODE_MODULES/nx" node_modules/nx
NX_DAEMON=false NX_NO_CLOUD=true "$NODE_MODULES/.bin/nx" graph --file=graph.json
save nx.json < graph.json

printf '[workspace]\nmembers = ["cart", "price", "tax"]\n' > Cargo.toml
for crate in cart price tax; do
	printf '[package]\nname = "%s"\nversion = "1.0.0"\n' $crate > $crate/Cargo.toml
	: > $crate/src/lib.rs
done
printf '[dependencies]\nprice = { path = "../price" }\n' >> cart/Cargo.toml
printf '[dependencies]\ntax = { path = "../tax" }\n[dev-dependencies]\ncart = { path = "../cart" }\n' >> price/Cargo.toml
cargo metadata --offline --format-version 1 | save cargo.json
cargo metadata --offline --format-version 1 --no-deps | save cargo.no-deps.json

printf 'module shop\ngo 1.21\n' > go.mod
echo 'package cart; import _ "shop/price"' > cart/cart.go
echo 'package price; import (_ "shop/cart"; _ "shop/tax")' > price/price.go
echo 'package tax' > tax/tax.go
go list -e -json ./cart ./price ./tax | save go-list.json
