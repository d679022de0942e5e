#include "runtime/fields/opendihu/setup.h"

#include <deckfn_fields.h>

#include <algorithm>

#include "ir/support/limits.h"
#include "ir/support/spelling.h"
#include "runtime/core/errors.h"
#include "runtime/fields/opendihu/limits.h"

namespace deckfn::opendihu {
namespace {

std::size_t choice_of(const char* given, std::string_view what, const std::vector<std::string>& choices) {
  const std::string word = runtime::required_text(given, what);
  const auto found = std::ranges::find(choices, ir::lower_case(word));
  if (found == choices.end()) {
    ir::fail(ir::Fault::argument, "there is no {} {}; the choices are: {}", what, ir::quote(word),
             ir::join(choices));
  }
  return static_cast<std::size_t>(found - choices.begin());
}

template <class Change>
deckfn_status change_setup(Setup* setup, Change change) {
  return runtime::guarded([&] { change(runtime::required(setup, "setup")); });
}

}  // namespace
}  // namespace deckfn::opendihu

namespace opendihu = deckfn::opendihu;

deckfn_status deckfn_fields_setup_create(deckfn_fields_setup** setup) {
  return deckfn::runtime::guarded([&] {
    deckfn::runtime::cleared(setup, "setup");
    *setup = new deckfn_fields_setup;
  });
}

void deckfn_fields_setup_free(deckfn_fields_setup* setup) { delete setup; }

deckfn_status deckfn_fields_setup_set_dimension(deckfn_fields_setup* setup, int dimension) {
  return opendihu::change_setup(setup, [&](opendihu::Setup& target) {
    if (dimension < 0 || dimension > 3)
      deckfn::ir::fail(deckfn::ir::Fault::argument, "the dimension must be 1, 2 or 3, not {}", dimension);
    target.dimension = static_cast<std::size_t>(dimension);
  });
}

deckfn_status deckfn_fields_setup_set_mesh(deckfn_fields_setup* setup, const char* kind) {
  return opendihu::change_setup(setup, [&](opendihu::Setup& target) {
    target.regular = opendihu::choice_of(kind, "kind of mesh", {"deformable", "regular"}) == 1;
  });
}

deckfn_status deckfn_fields_setup_set_basis(deckfn_fields_setup* setup, const char* basis) {
  return opendihu::change_setup(setup, [&](opendihu::Setup& target) {
    target.basis =
        static_cast<opendihu::Basis>(opendihu::choice_of(basis, "basis", {"linear", "quadratic", "hermite"}));
  });
}

deckfn_status deckfn_fields_setup_set_components(deckfn_fields_setup* setup, size_t first, size_t second) {
  return opendihu::change_setup(setup, [&](opendihu::Setup& target) {
    if (std::min(first, second) < 1 || std::max(first, second) > deckfn::limits::components) {
      deckfn::ir::fail(deckfn::ir::Fault::argument, "a field has from 1 to {} components",
                       deckfn::limits::components);
    }
    target.components = {first, second};
  });
}

deckfn_status deckfn_fields_setup_set_engine(deckfn_fields_setup* setup, const char* engine) {
  return opendihu::change_setup(setup, [&](opendihu::Setup& target) {
    const std::vector<std::string> engines = {"auto", "native", "python"};
    target.engine = engines[opendihu::choice_of(engine, "engine", engines)];
  });
}

deckfn_status deckfn_fields_setup_set_rank(deckfn_fields_setup* setup, int rank, int rank_count) {
  return opendihu::change_setup(setup, [&](opendihu::Setup& target) {
    if (rank < 0 || rank >= rank_count || rank_count > deckfn::limits::ranks) {
      deckfn::ir::fail(deckfn::ir::Fault::argument,
                       "there is no rank {} of {}: ranks count from 0, and the limit is {}", rank, rank_count,
                       deckfn::limits::ranks);
    }
    target.rank = {rank, rank_count};
  });
}

deckfn_status deckfn_fields_setup_set_arguments(deckfn_fields_setup* setup, const char* const* arguments,
                                                size_t count) {
  return opendihu::change_setup(setup, [&](opendihu::Setup& target) {
    std::vector<std::string> words;
    for (size_t i = 0; i < count; ++i) {
      const char* word = (&deckfn::runtime::required(arguments, "arguments"))[i];
      words.push_back(deckfn::runtime::required_text(word, "arguments"));
    }
    target.arguments = std::move(words);
  });
}

deckfn_status deckfn_fields_setup_set_program_name(deckfn_fields_setup* setup, const char* name) {
  return opendihu::change_setup(setup, [&](opendihu::Setup& target) {
    target.program_name = deckfn::runtime::required_text(name, "name");
  });
}

deckfn_status deckfn_fields_setup_set_output(deckfn_fields_setup* setup, int on) {
  return opendihu::change_setup(setup, [&](opendihu::Setup& target) { target.output = on != 0; });
}
