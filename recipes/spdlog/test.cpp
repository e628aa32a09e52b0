// Logs to a file, and checks the pattern and that a low level is left out.
#undef NDEBUG
#include <cassert>
#include <cstdio>
#include <cstring>
#include <spdlog/sinks/basic_file_sink.h>
#include <spdlog/spdlog.h>

int main() {
  auto log = spdlog::basic_logger_mt("app", "app.log");
  log->set_pattern("[%n] %l: %v");
  log->debug("hidden");
  log->warn("{} left", 3);
  log->flush();
  char text[64] = "";
  std::fread(text, 1, sizeof text - 1, std::fopen("app.log", "r"));
  assert(std::strcmp(text, "[app] warning: 3 left\n") == 0);
}
