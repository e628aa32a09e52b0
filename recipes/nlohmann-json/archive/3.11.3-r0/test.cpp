// Parses a document, changes it and prints it.
#undef NDEBUG
#include <cassert>
#include <nlohmann/json.hpp>

int main() {
  auto value = nlohmann::json::parse(R"({"b": [1, 2.5], "a": "\u0041"})");
  value["b"].push_back(nullptr);
  assert(value.dump() == R"({"a":"A","b":[1,2.5,null]})");
  assert(!nlohmann::json::accept("[1,"));
}
