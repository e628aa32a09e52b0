// cgo calls only C, and no exception may pass through Go.
#include <acme/meter.hpp>
#include <cstring>
#include <stdexcept>

extern "C" char *describe_mean(const double *values, int count) {
  try {
    acme::Meter meter("V");
    for (int i = 0; i < count; i++) meter.record(values[i]);
    return strdup(meter.mean().c_str());
  } catch (const std::exception &error) {
    return strdup(error.what());
  }
}
