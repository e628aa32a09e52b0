// Parses a document, changes it and prints it.
#undef NDEBUG
#include <assert.h>
#include <string>
#include <tinyxml2.h>

int main() {
  tinyxml2::XMLDocument document;
  assert(document.Parse("<pump rpm='1200'><name>a &amp; b</name></pump>") == tinyxml2::XML_SUCCESS);
  tinyxml2::XMLElement *pump = document.RootElement();
  assert(std::string(pump->FirstChildElement("name")->GetText()) == "a & b");
  pump->SetAttribute("rpm", pump->IntAttribute("rpm") * 2);

  tinyxml2::XMLPrinter printer(nullptr, true);
  document.Print(&printer);
  assert(std::string(printer.CStr()) == "<pump rpm=\"2400\"><name>a &amp; b</name></pump>");
  return 0;
}
