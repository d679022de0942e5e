#pragma once

#include <functional>
#include <map>
#include <set>

#include "codegen/source/source.h"

namespace deckfn::codegen::source {

/// A double as C reads it back exactly.
[[nodiscard]] std::string literal(double value);

/// What a file's routines call and read. Each is defined when it is first asked for, after those that it
/// needs.
class Helpers {
 public:
  Helpers(Language language, std::string prefix, std::set<std::string> taken)
      : language_(language), prefix_(std::move(prefix)), taken_(std::move(taken)) {}

  [[nodiscard]] Language language() const { return language_; }
  /// What stands before a function's type.
  [[nodiscard]] std::string_view qualifiers() const {
    return language_ == Language::c ? "static DECKFN_FUNCTION" : "static inline";
  }

  /// The name of one of the functions that helpers.cpp has as text.
  const std::string& primitive(const std::string& word);
  /// An expression for the address of the values.
  std::string table(std::span<const double> values);
  /// The name of the helper `word`. The first time, `define` gets that name and returns the definition.
  const std::string& named(const std::string& word,
                           const std::function<std::string(const std::string& name)>& define);

  [[nodiscard]] const std::string& definitions() const { return definitions_; }

 private:
  Language language_;
  std::string prefix_;
  std::set<std::string> taken_;
  std::map<std::string, std::string> names_;
  /// By their bytes.
  std::map<std::string, std::size_t> table_numbers_;
  std::string definitions_;
};

}  // namespace deckfn::codegen::source
