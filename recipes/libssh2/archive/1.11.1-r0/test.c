/* Starts a handshake over callbacks, and looks a host up by its hashed name. */
#undef NDEBUG
#include <assert.h>
#include <errno.h>
#include <libssh2.h>
#include <string.h>

static char sent[8192];
static size_t sent_size;

static LIBSSH2_SEND_FUNC(record) {
  assert(sent_size + length <= sizeof sent);
  memcpy(sent + sent_size, buffer, length);
  sent_size += length;
  return (ssize_t)length;
}

static LIBSSH2_RECV_FUNC(greet) {
  static const char *banner = "SSH-2.0-device\r\n";
  if (!*banner) return -EAGAIN;
  *(char *)buffer = *banner++;
  return 1;
}

static void start_handshake(LIBSSH2_SESSION *session) {
  libssh2_session_callback_set2(session, LIBSSH2_CALLBACK_SEND, (libssh2_cb_generic *)record);
  libssh2_session_callback_set2(session, LIBSSH2_CALLBACK_RECV, (libssh2_cb_generic *)greet);
  libssh2_session_set_blocking(session, 0);
  assert(libssh2_session_handshake(session, 1000) == LIBSSH2_ERROR_EAGAIN);
  assert(strcmp(libssh2_session_banner_get(session), "SSH-2.0-device") == 0);
  assert(strncmp(sent, "SSH-2.0-libssh2", 15) == 0);
  assert(strchr(sent, '\n')[6] == 20); /* the first packet is SSH_MSG_KEXINIT */
}

static int look_up(LIBSSH2_KNOWNHOSTS *hosts, const char *name) {
  return libssh2_knownhost_check(hosts, name, "AAAAB3NzaC1yc2EAAAADAQAB", 0,
                                 LIBSSH2_KNOWNHOST_TYPE_PLAIN | LIBSSH2_KNOWNHOST_KEYENC_BASE64,
                                 NULL);
}

int main(void) {
  assert(libssh2_init(0) == 0);
  LIBSSH2_SESSION *session = libssh2_session_init();
  start_handshake(session);

  /* The name is the HMAC-SHA1 of "device", so a match needs the crypto back end. */
  const char *line = "|1|dHdlbnR5IGJ5dGVzIG9mIHNhbHQ=|s4INLVQjJxHPOWH+BL5z6Yay8H0="
                     " ssh-rsa AAAAB3NzaC1yc2EAAAADAQAB";
  LIBSSH2_KNOWNHOSTS *hosts = libssh2_knownhost_init(session);
  assert(libssh2_knownhost_readline(hosts, line, strlen(line), LIBSSH2_KNOWNHOST_FILE_OPENSSH) == 0);
  assert(look_up(hosts, "device") == LIBSSH2_KNOWNHOST_CHECK_MATCH);
  assert(look_up(hosts, "other") == LIBSSH2_KNOWNHOST_CHECK_NOTFOUND);
  return 0;
}
