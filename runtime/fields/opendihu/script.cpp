#include "runtime/fields/opendihu/script.h"

#include <algorithm>
#include <tuple>

#include "ir/support/limits.h"
#include "ir/support/raw_file.h"
#include "ir/support/spelling.h"
#include "runtime/core/float_modes.h"
#include "runtime/fields/module.h"

namespace deckfn::opendihu {
namespace {

const cpython::Server* start_python() {
  constexpr std::string_view purpose = "running an OpenDiHu settings script";
  const auto start =
      reinterpret_cast<cpython::Start>(runtime::module_symbol("python", cpython::start_symbol, purpose));
  const cpython::Server* server = nullptr;
  if (const char* failure = start(cpython::protocol_version, &server))
    ir::fail(ir::Fault::unsupported, "{} needs CPython, which does not start: {}", purpose, failure);
  return server;
}

std::string printable_lines(std::string_view text) {
  std::string shown;
  for (ir::Lines lines(text); lines.next();)
    shown.append(shown.empty() ? "" : "\n").append(ir::printable(lines.text()));
  return shown;
}

}  // namespace

Script::Script(const std::string& path, const Setup& setup, runtime::Options options)
    : options_(std::move(options)), source_(ir::read_source(path)) {
  if (!options_.allow_code) {
    ir::fail(ir::Fault::forbidden, "'{}' is a Python script, and the options forbid running code",
             ir::printable(path));
  }
  options_.target = &runtime::runnable_target(options_);
  options_.dialect = "ir";
  options_.require_finite = false;
  server_ = start_python();

  std::string words;
  for (const std::string& word :
       {ir::own_library_path(), ir::absolute_path(path), setup.engine, setup.program_name})
    words += word + '\0';
  std::string arguments;
  for (const std::string& argument : setup.arguments) arguments += argument + '\0';
  words += fmt::format("{}{}{}{}{}", arguments, setup.rank.own, '\0', setup.rank.count, '\0');
  words += source_->text();
  fingerprint_ = std::hash<std::string>()(arguments.append(source_->text()));
  config_ = ask({.operation = "open",
                 .index = static_cast<std::int64_t>(setup.arguments.size()) + 2,
                 .text = words.data(),
                 .text_size = words.size(),
                 .data = &options_});
}

Script::~Script() {
  const cpython::Request request{.operation = "close", .object = config_.object};
  cpython::Reply reply;
  std::ignore = server_->serve(request, reply);
}

cpython::Reply Script::ask(const cpython::Request& request) const {
  cpython::Reply reply;
  // An extension module may change the modes as it is imported.
  const runtime::DefaultModes modes;
  if (!server_->serve(request, reply))
    ir::fail(ir::Fault::unsupported, "the script has ended with the host's Python, which was finalised");
  switch (reply.kind) {
    case cpython::Kind::bad_settings: throw ir::Error(ir::Fault::deck, complaint(reply));
    case cpython::Kind::refused: throw ir::Error(ir::Fault::unsupported, complaint(reply));
    case cpython::Kind::bug: throw ir::Error(ir::Fault::internal, complaint(reply));
    case cpython::Kind::out_of_memory: throw std::bad_alloc();
    default: return reply;
  }
}

ir::Span Script::span_of(const cpython::Reply& reply) const {
  for (ir::Lines lines(source_->text()); reply.line > 0 && lines.next();) {
    if (lines.number() == reply.line)
      return {source_, lines.offset() + std::min(reply.column, lines.text().size()), 1};
  }
  return {};
}

std::vector<ir::Diagnostic> Script::complaint(const cpython::Reply& reply) const {
  std::vector found = {ir::diagnose(ir::Severity::error, span_of(reply), ir::printable(reply.text))};
  found[0].file = source_->path();
  if (*reply.traceback != '\0')
    found.push_back(ir::diagnose(ir::Severity::note, {}, printable_lines(reply.traceback)));
  return found;
}

void Script::warn(const ir::Span& span, std::string message) {
  // Many instances are often made from the same lines.
  const ir::Diagnostic warning = ir::diagnose(ir::Severity::warning, span, std::move(message));
  const auto same = [&](const ir::Diagnostic& other) {
    return other.line == warning.line && other.message == warning.message;
  };
  if (warnings_.size() < limits::errors_per_function && std::ranges::none_of(warnings_, same))
    warnings_.push_back(warning);
}

}  // namespace deckfn::opendihu
