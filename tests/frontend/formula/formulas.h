#pragma once

#include <gmock/gmock.h>

#include "tests/support/handles.h"

namespace deckfn::testing {

inline Options formula_options() {
  Options options = make_options("native", "tape");
  ok(deckfn_options_set_dialect(options.get(), "formula"));
  return options;
}

inline Kernel formula(const std::string& text, const std::string& inputs = "x[], y[]",
                      const std::string& outputs = "f") {
  return Kernel::of_expression(text, inputs, outputs, formula_options());
}

}  // namespace deckfn::testing
