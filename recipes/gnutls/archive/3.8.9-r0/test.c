/* Makes a certificate and talks TLS 1.3 in memory. The client must accept its name, and refuse another. */
#undef NDEBUG
#include <assert.h>
#include <errno.h>
#include <gnutls/gnutls.h>
#include <gnutls/x509.h>
#include <string.h>
#include <time.h>

static struct queue {
  char bytes[16384];
  size_t read, written;
  gnutls_session_t reader;
} queues[2];

static ssize_t push(void *to, const void *data, size_t size) {
  struct queue *queue = to;
  assert(queue->written + size <= sizeof queue->bytes);
  memcpy(queue->bytes + queue->written, data, size);
  queue->written += size;
  return size;
}

static ssize_t pull(void *from, void *data, size_t size) {
  struct queue *queue = from;
  if (size > queue->written - queue->read) size = queue->written - queue->read;
  memcpy(data, queue->bytes + queue->read, size);
  queue->read += size;
  if (size == 0) gnutls_transport_set_errno(queue->reader, EAGAIN);
  return size ? (ssize_t)size : -1;
}

static gnutls_session_t start(int side, gnutls_certificate_credentials_t credentials) {
  gnutls_session_t session;
  assert(gnutls_init(&session, (side ? GNUTLS_SERVER : GNUTLS_CLIENT) | GNUTLS_NONBLOCK) == 0);
  assert(gnutls_set_default_priority(session) == 0);
  gnutls_credentials_set(session, GNUTLS_CRD_CERTIFICATE, credentials);
  gnutls_handshake_set_timeout(session, 0);
  queues[side] = (struct queue){.reader = session};
  gnutls_transport_set_ptr2(session, &queues[side], &queues[!side]);
  gnutls_transport_set_push_function(session, push);
  gnutls_transport_set_pull_function(session, pull);
  return session;
}

static int talk(gnutls_certificate_credentials_t credentials, const char *name) {
  gnutls_session_t client = start(0, credentials), server = start(1, credentials);
  gnutls_session_set_verify_cert(client, name, 0);
  int status;
  for (int round = 0; (status = gnutls_handshake(client)) == GNUTLS_E_AGAIN && round < 9; round++)
    gnutls_handshake(server);
  if (status != 0) return status;
  char text[8];
  assert(gnutls_handshake(server) == 0 && gnutls_protocol_get_version(client) == GNUTLS_TLS1_3);
  assert(gnutls_record_send(client, "hello", 6) == 6 && gnutls_record_recv(server, text, 8) == 6);
  return strcmp(text, "hello");
}

int main(void) {
  gnutls_x509_privkey_t key;
  gnutls_x509_crt_t certificate;
  gnutls_certificate_credentials_t credentials;
  assert(gnutls_x509_privkey_init(&key) == 0 && gnutls_x509_privkey_generate(key, GNUTLS_PK_ECDSA, 256, 0) == 0);
  gnutls_x509_crt_init(&certificate);
  gnutls_x509_crt_set_version(certificate, 3);
  gnutls_x509_crt_set_serial(certificate, "\1", 1);
  gnutls_x509_crt_set_dn(certificate, "CN=test", NULL);
  gnutls_x509_crt_set_subject_alt_name(certificate, GNUTLS_SAN_DNSNAME, "xn--bcher-kva.test", 18, GNUTLS_FSAN_SET);
  gnutls_x509_crt_set_activation_time(certificate, time(NULL) - 60);
  gnutls_x509_crt_set_expiration_time(certificate, time(NULL) + 3600);
  gnutls_x509_crt_set_key(certificate, key);
  assert(gnutls_x509_crt_sign2(certificate, certificate, key, GNUTLS_DIG_SHA256, 0) == 0);
  gnutls_certificate_allocate_credentials(&credentials);
  assert(gnutls_certificate_set_x509_system_trust(credentials) != GNUTLS_E_UNIMPLEMENTED_FEATURE);
  assert(gnutls_certificate_set_x509_key(credentials, &certificate, 1, key) == 0);
  assert(gnutls_certificate_set_x509_trust(credentials, &certificate, 1) == 1);
  assert(talk(credentials, "b\u00fccher.test") == 0);
  assert(talk(credentials, "other.test") == GNUTLS_E_CERTIFICATE_VERIFICATION_ERROR);
  gnutls_free(gnutls_malloc(1));
  return 0;
}
