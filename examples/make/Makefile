include .tspkg/armv7l-linux-musleabi/tspkg.mk

CFLAGS ?= -O2 -Wall
VPATH = ..

pixel: pixel.o

check: pixel
	$(TSPKG_EXEC) ./pixel

clean:
	rm -f pixel pixel.o

.PHONY: check clean
