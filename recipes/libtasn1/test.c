/* Parses a definition, and checks the DER of a value of it. */
#undef NDEBUG
#include <assert.h>
#include <libtasn1.h>
#include <stdio.h>
#include <string.h>

int main(void) {
  FILE *file = fopen("point.asn", "w");
  fputs("Test { } DEFINITIONS IMPLICIT TAGS ::= BEGIN Point ::= SEQUENCE { x INTEGER, on BOOLEAN } END\n", file);
  fclose(file);
  asn1_node definitions = NULL, point = NULL;
  char error[ASN1_MAX_ERROR_DESCRIPTION_SIZE], der[16];
  int size = sizeof der;
  assert(asn1_parser2tree("point.asn", &definitions, error) == ASN1_SUCCESS);
  assert(asn1_create_element(definitions, "Test.Point", &point) == ASN1_SUCCESS);
  assert(asn1_write_value(point, "x", "258", 0) == ASN1_SUCCESS);
  assert(asn1_write_value(point, "on", "TRUE", 1) == ASN1_SUCCESS);
  assert(asn1_der_coding(point, "", der, &size, error) == ASN1_SUCCESS);
  assert(size == 9 && memcmp(der, "\x30\x07\x02\x02\x01\x02\x01\x01\xff", 9) == 0);
  return 0;
}
