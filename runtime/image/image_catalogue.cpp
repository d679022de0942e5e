#include "runtime/image/image_catalogue.h"

#include <algorithm>
#include <mutex>

#include "ir/support/spelling.h"
#include "runtime/core/binding.h"
#include "runtime/core/errors.h"
#include "runtime/image/emit_options.h"
#include "runtime/image/envelope.h"
#include "runtime/image/handle.h"
#include "runtime/image/image_kernel.h"

namespace deckfn::runtime::image {
namespace {

/// Runs a step, and points the errors that have no place at the file.
template <class Work>
auto concerning_file(const std::string& path, Work work) {
  try {
    return work();
  } catch (const ir::Error& error) {
    std::vector<ir::Diagnostic> diagnostics = error.diagnostics();
    for (ir::Diagnostic& diagnostic : diagnostics) {
      if (diagnostic.file.empty()) diagnostic.file = path;
    }
    throw ir::Error(error.fault(), std::move(diagnostics));
  }
}

/// Throws what kept the function out of the file, if anything did.
void require_emitted(const Function& function) {
  const Description& description = function.description;
  if (description.status == DECKFN_OK) return;
  auto fault = ir::Fault::deck;
  while (fault != ir::Fault::internal && status_of(fault) != description.status)
    fault = static_cast<ir::Fault>(static_cast<int>(fault) + 1);
  throw ir::Error(fault, description.diagnostics);
}

class ImageCatalogue final : public Catalogue {
 public:
  ImageCatalogue(std::string bytes, std::string path, Options options)
      : bytes_(std::move(bytes)),
        contents_(decode(unseal(bytes_))),
        path_(std::move(path)),
        options_(std::move(options)) {}

  [[nodiscard]] const std::string& path() const override { return path_; }
  [[nodiscard]] const std::string& dialect() const override { return contents_.dialect; }
  [[nodiscard]] std::vector<ir::Diagnostic> diagnostics() const override { return contents_.diagnostics; }

  [[nodiscard]] std::vector<std::string> names() const override {
    std::vector<std::string> all;
    for (const Function& function : contents_.functions) all.push_back(function.description.signature.name);
    return all;
  }

  void explain_missing(const std::string& name) const override {
    if (std::ranges::find(contents_.unchosen, name) == contents_.unchosen.end()) return;
    ir::fail_in(path_, ir::Fault::request,
                fmt::format("{0} was not emitted; add --function {0} to 'deckfn emit'", ir::quote(name)));
  }

  [[nodiscard]] Description describe(std::size_t function) const override {
    Description description = contents_.functions[function].description;
    description.runs_code = description.status == DECKFN_OK;
    try {
      concerning_file(path_, [&] { std::ranges::for_each(contents_.functions[function].externals, verify); });
      return description;
    } catch (const ir::Error& error) {
      return {{description.signature.name, {}},
              "",
              description.file,
              description.line,
              status_of(error.fault()),
              error.diagnostics()};
    }
  }

  [[nodiscard]] std::unique_ptr<deckfn_kernel> compile(std::size_t function,
                                                       const Request& request) const override {
    return concerning_file(path_, [&] {
      require_own_architecture(bytes_);
      require_emitted(contents_.functions[function]);
      return make_kernel(contents_, contents_.functions[function], request, options_,
                         [this] { return slots(); });
    });
  }

  [[nodiscard]] std::string dump(std::size_t, std::optional<std::vector<InputEntry>>,
                                 std::vector<OutputEntry>, std::string_view) const override {
    ir::fail_in(path_, ir::Fault::unsupported,
                "an emitted file holds only machine code; dump the deck that it came from");
  }

  [[nodiscard]] std::unique_ptr<deckfn_image> emit(std::span<const std::size_t> functions,
                                                   const deckfn_emit_options& options) const override {
    if (!options.source.empty())
      ir::fail_in(path_, ir::Fault::unsupported,
                  "an emitted file holds only machine code; write source from its deck");
    if (options.has_symbols())
      ir::fail_in(path_, ir::Fault::unsupported,
                  "symbols cannot be added to an emitted file; emit its deck again");
    for (const codegen::Target* target : options.targets) {
      if (std::ranges::find(contents_.targets, target->name) == contents_.targets.end())
        ir::fail_in(path_, ir::Fault::request, fmt::format("the file has no code for {}", target->name));
    }
    for (const std::size_t function : functions)
      concerning_file(path_, [&] { require_all_of(contents_.functions[function], options); });
    auto image = std::make_unique<deckfn_image>();
    image->bytes = bytes_;
    return image;
  }

 private:
  static void require_all_of(const Function& function, const deckfn_emit_options& options) {
    if (options.needs_each_function()) require_emitted(function);
    for (const Indices& by : derivatives_for(options, function.description.signature)) {
      const bool known = std::ranges::find(function.forms, by, &Form::by) != function.forms.end();
      if (!known || options.needs_each_function()) static_cast<void>(form_of(function, by));
    }
  }

  [[nodiscard]] Slots slots() const {
    if (!options_.allow_code)
      ir::fail_in(path_, ir::Fault::forbidden, "an emitted file is code, and running code is forbidden");
    const std::scoped_lock lock(slots_mutex_);
    if (!slots_) slots_ = load_slots(bytes_);
    return slots_;
  }

  std::string bytes_;
  Contents contents_;
  std::string path_;
  Options options_;
  mutable std::mutex slots_mutex_;
  mutable Slots slots_;
};

}  // namespace

std::unique_ptr<const Catalogue> open_image(std::string bytes, const std::string& path,
                                            const Options& options) {
  return concerning_file(path,
                         [&] { return std::make_unique<ImageCatalogue>(std::move(bytes), path, options); });
}

}  // namespace deckfn::runtime::image
