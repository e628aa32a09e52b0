/* Loads a document and follows an alias in it. */
#undef NDEBUG
#include <assert.h>
#include <string.h>
#include <yaml.h>

int main(void) {
  const char *text = "ports: [&web 80, 443]\ndefault: *web\n";
  yaml_parser_t parser;
  yaml_document_t document;
  assert(yaml_parser_initialize(&parser));
  yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
  assert(yaml_parser_load(&parser, &document));

  yaml_node_t *root = yaml_document_get_root_node(&document);
  assert(root->type == YAML_MAPPING_NODE);
  yaml_node_pair_t *pairs = root->data.mapping.pairs.start;
  assert(root->data.mapping.pairs.top - pairs == 2);
  assert(yaml_document_get_node(&document, pairs[0].value)->type == YAML_SEQUENCE_NODE);
  yaml_node_t *port = yaml_document_get_node(&document, pairs[1].value);
  assert(strcmp((char *)port->data.scalar.value, "80") == 0);
  return 0;
}
