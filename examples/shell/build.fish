#!/usr/bin/env fish
tspkg env --format fish | source
$CC ../pixel.c (tspkg flags | string split ' ') -o pixel
and tspkg exec ./pixel
