#pragma once
#include <string>
#include <vector>

namespace acme {

class Meter {
public:
  explicit Meter(std::string unit);
  void record(double value);
  // Throws std::domain_error if nothing was recorded.
  std::string mean() const;

private:
  std::string unit;
  std::vector<double> values;
};

} // namespace acme
