#pragma once

#include <deckfn_fields.h>

#include <cstdio>
#include <memory>
#include <string>

#include "tools/cli/launcher.h"

namespace deckfn::cli {

/// The JSON of `deckfn run --trace`, written as the run goes. It is whole even if the run fails.
class TraceFile {
 public:
  /// With several ranks, each has its number before the extension.
  TraceFile(std::string path, LaunchedRank rank, const deckfn_fields& fields);
  TraceFile(const TraceFile&) = delete;
  TraceFile& operator=(const TraceFile&) = delete;
  ~TraceFile();

  void add(const deckfn_step_info& step);
  void close();

 private:
  void put(std::string_view text);

  std::string path_;
  const deckfn_fields& fields_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  const char* separator_ = "";
};

[[nodiscard]] const deckfn_block_info& describe_block(const deckfn_fields& fields, std::size_t block);
[[nodiscard]] const deckfn_field_info& describe_field(const deckfn_fields& fields, std::size_t field);

}  // namespace deckfn::cli
