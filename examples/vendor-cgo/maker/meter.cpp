#include "meter.hpp"
#include <numeric>
#include <sstream>
#include <stdexcept>

namespace acme {

Meter::Meter(std::string unit) : unit(std::move(unit)) {}

void Meter::record(double value) { values.push_back(value); }

std::string Meter::mean() const {
  if (values.empty()) throw std::domain_error("no readings");
  std::ostringstream text;
  text << std::accumulate(values.begin(), values.end(), 0.0) / values.size() << ' ' << unit;
  return text.str();
}

} // namespace acme
