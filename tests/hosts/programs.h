#pragma once

#include <gmock/gmock.h>

#include "tests/support/commands.h"

/// Hosts that need a process of their own are C programs in data/.
namespace deckfn::testing {

inline constexpr const char* built_libraries = DECKFN_BINARY_DIR "/lib/";

/// The command that builds data/NAME.c as ./host. It links `library` only if the program names one of its
/// calls.
[[nodiscard]] inline std::string building(const std::string& name, const std::string& compiler = "cc",
                                          const std::string& library = "deckfn") {
  return compiler + " -D_GNU_SOURCE -I. -rdynamic '" + source_path("tests/hosts/data/" + name + ".c") +
         "' -o host" + flags_for("m") + " -Wl,--as-needed -l" + library + " && ";
}

}  // namespace deckfn::testing
