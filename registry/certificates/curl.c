/* Fetches from 127.0.0.1:PORT with libcurl's default trust, and prints the body or the refusal. */
#include <curl/curl.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  char error[CURL_ERROR_SIZE] = "";
  CURL *curl = curl_easy_init();
  curl_easy_setopt(curl, CURLOPT_URL, "https://localhost/");
  curl_easy_setopt(curl, CURLOPT_PORT, atol(argv[1]));
  curl_easy_setopt(curl, CURLOPT_IPRESOLVE, (long)CURL_IPRESOLVE_V4);
  curl_easy_setopt(curl, CURLOPT_PROXY, "");
  curl_easy_setopt(curl, CURLOPT_ACCEPT_ENCODING, "");
  curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, error);
  CURLcode result = curl_easy_perform(curl);
  if (result == CURLE_PEER_FAILED_VERIFICATION) puts("refused");
  else if (result != CURLE_OK) printf("%s: %s\n", curl_easy_strerror(result), error);
  return 0;
}
