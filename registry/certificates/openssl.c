/* Connects to 127.0.0.1:PORT with OpenSSL's default trust, and says whether the server was trusted. */
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <stdio.h>

int main(int argc, char **argv) {
  SSL_CTX *context = SSL_CTX_new(TLS_client_method());
  if (argc != 2 || !SSL_CTX_set_default_verify_paths(context)) return 2;
  SSL_CTX_set_verify(context, SSL_VERIFY_PEER, NULL);

  SSL *tls;
  BIO *connection = BIO_new_ssl_connect(context);
  BIO_get_ssl(connection, &tls);
  BIO_set_conn_hostname(connection, "127.0.0.1");
  BIO_set_conn_port(connection, argv[1]);
  SSL_set1_host(tls, "localhost");
  if (BIO_do_connect(connection) == 1) puts("trusted");
  else if (SSL_get_verify_result(tls) != X509_V_OK) puts("refused");
  else ERR_print_errors_fp(stdout);
  return 0;
}
