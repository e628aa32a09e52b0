// Uses a few of the libraries: big numbers, a checksum, strings and conversions.
#undef NDEBUG
#include <cassert>
#include <boost/algorithm/string/trim.hpp>
#include <boost/crc.hpp>
#include <boost/multiprecision/cpp_int.hpp>
#include <boost/numeric/conversion/cast.hpp>

int main() {
  assert((boost::multiprecision::cpp_int(1) << 100).str() == "1267650600228229401496703205376");
  boost::crc_32_type crc;
  crc.process_bytes("123456789", 9);
  assert(crc.checksum() == 0xcbf43926);
  assert(boost::trim_copy(std::string("  a b ")) == "a b");
  try {
    boost::numeric_cast<signed char>(300);
  } catch (const boost::numeric::positive_overflow &) {
    return 0;
  }
  return 1;
}
