// Exceptions, streams, threads and the rest of what needs the C++ runtime.
#include <iostream>
#include <memory>
#include <sstream>
#include <stdexcept>
#ifndef __wasi__
#include <future>
#include <thread>
#endif

#include "check.h"

struct Counted {
  int &count;
  explicit Counted(int &count) : count(count) {}
  virtual ~Counted() { count++; }
};

struct Derived : Counted {
  explicit Derived(int &count) : Counted(count) {}
};

int main() {
  int destroyed = 0;
  try {
    std::unique_ptr<Counted> held(new Derived(destroyed));
    CHECK(dynamic_cast<Derived *>(held.get()));
    (void)std::stoi("no number");
    CHECK(false);
  } catch (const std::invalid_argument &) {
    CHECK(destroyed == 1);
  }

  std::ostringstream text;
  text << 2.5 << ' ' << std::hex << 255;
  CHECK(text.str() == "2.5 ff");

#ifndef __wasi__
  std::thread([&] { thread_local Derived own(destroyed); }).join();
  CHECK(destroyed == 2);
  try {
    std::async(std::launch::async, [] { throw std::runtime_error("from a thread"); }).get();
    CHECK(false);
  } catch (const std::exception &error) {
    CHECK(error.what() == std::string("from a thread"));
  }
#endif

  if (!failures) std::cout << "ok" << std::endl;
  return failures != 0;
}
