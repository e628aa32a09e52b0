#!/bin/sh
set -eu
eval "$(tspkg env)"
$CC $CFLAGS ../pixel.c $LDFLAGS $LDLIBS -o pixel
tspkg exec ./pixel
