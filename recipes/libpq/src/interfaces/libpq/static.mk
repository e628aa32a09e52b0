# Upstream's static libpq needs two more archives, and on Windows there is none. This makes one that is complete.
include Makefile

COMMON = base64 encnames ip link-canary md5_common pg_prng saslprep scram-common string unicode_norm wchar
ifeq ($(with_ssl),openssl)
COMMON += cryptohash_openssl hmac_openssl protocol_openssl
else
COMMON += cryptohash hmac md5 sha1 sha2
endif
OWN = $(filter-out $(WIN32RES),$(OBJS))

whole/libpq.a: $(OWN)
	$(MAKE) -C ../../port libpgport_shlib.a
	$(MAKE) -C ../../common $(COMMON:=_shlib.o)
	mkdir -p whole
	ar qcsLD $@ $(OWN) $(COMMON:%=../../common/%_shlib.o) ../../port/libpgport_shlib.a
