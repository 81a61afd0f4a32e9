// Helpers for tests over seeded random programs.

#ifndef LOOPCERT_TESTS_SUPPORT_SEEDS_H
#define LOOPCERT_TESTS_SUPPORT_SEEDS_H

#include <cstdint>
#include <cstdlib>
#include <string>

namespace loopcert::test {

/// The parts of a braced list are evaluated in order, unlike those of a sum,
/// so that a seed gives the same program under every compiler.
inline std::string join(std::initializer_list<std::string> Parts) {
  std::string Text;
  for (const std::string &Part : Parts)
    Text += Part;
  return Text;
}

struct Seeds {
  uint64_t First, End;
};

/// \p Count seeds from 1, unless LOOPCERT_PROGRAMS or LOOPCERT_FIRST_SEED asks
/// for a longer or another run.
inline Seeds seeds(uint64_t Count) {
  auto Setting = [](const char *Name, uint64_t Default) -> uint64_t {
    const char *Text = std::getenv(Name);
    return Text ? std::strtoull(Text, nullptr, 10) : Default;
  };
  uint64_t First = Setting("LOOPCERT_FIRST_SEED", 1);
  return {First, First + Setting("LOOPCERT_PROGRAMS", Count)};
}

} // namespace loopcert::test

#endif
