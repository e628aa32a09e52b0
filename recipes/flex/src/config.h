/* What configure finds with the C libraries that host tools are built on: musl's and macOS's. */
#define _GNU_SOURCE 1
#define HAVE_LIMITS_H 1
#define HAVE_NETINET_IN_H 1
#define HAVE_REGEX_H 1
#define HAVE_SYS_STAT_H 1
#define HAVE_SYS_TYPES_H 1
#define HAVE_SYS_WAIT_H 1
#define HAVE_UNISTD_H 1
#define M4 "m4"
#define PACKAGE "flex"
