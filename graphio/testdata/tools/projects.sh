#!/bin/sh
# Builds one small project in JavaScript, Java and C, and saves what the dependency tools say of it.
# Where it can, cart and price need one another, and price needs tax. It needs madge, depcruise, a JDK, CMake and cc.
set -eu
samples=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"

echo "require('./price')" > cart.js
echo "require('./cart'); require('./tax')" > price.js
: > tax.js
madge --json . > "$samples/madge.json"
depcruise --no-config -T json . | sed "s|$work|.|" > "$samples/depcruise.json"
depcruise --no-config -T csv . > "$samples/depcruise.csv"
depcruise --no-config -T text . > "$samples/depcruise.txt"

echo 'package cart; public class Cart { price.Price p; }' > Cart.java
echo 'package price; public class Price { cart.Cart c; tax.Tax t; }' > Price.java
echo 'package tax; public class Tax {}' > Tax.java
javac -d classes ./*.java
jar cf shop.jar -C classes cart -C classes price
jdeps shop.jar > "$samples/jdeps.txt"
jdeps -dotoutput . shop.jar
cp shop.jar.dot "$samples/jdeps.dot"

echo '#include "price.h"' > cart.c
echo '#include "the tax on every single thing that the shop has ever sold.h"' > price.h
: > 'the tax on every single thing that the shop has ever sold.h'
cc -MM -MP cart.c > "$samples/cc.d"

: > empty.c
cat > CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.10)
project(Shop C)
add_library(cart STATIC empty.c)
add_library(price STATIC empty.c)
add_library(Shop::price ALIAS price)
target_link_libraries(cart PUBLIC Shop::price)
target_link_libraries(price PRIVATE cart tax)
END
cmake -B build --graphviz=build/shop.dot > /dev/null
cp build/shop.dot "$samples/cmake.dot"
