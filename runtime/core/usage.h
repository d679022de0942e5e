#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ir/support/diagnostic.h"

namespace deckfn::runtime {

/// deckfn_usage and deckfn_use have the meaning of each member.
struct Usage {
  struct Use {
    std::string function;
    std::string user;
    std::string key;
    ir::Place place;
    std::vector<std::string> arguments;
  };

  std::vector<Use> uses;
  std::optional<std::pair<double, double>> run;
  std::vector<ir::Diagnostic> diagnostics;
};

using Progress = std::function<void(double done)>;

}  // namespace deckfn::runtime
