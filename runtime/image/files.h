#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "ir/descriptor.h"

/// Binary files. A failure is an ir::Error that names the file.
namespace deckfn::runtime::image {

/// Reports errno as "cannot `verb` 'path': reason".
[[noreturn]] void cannot(std::string_view verb, const std::string& path);

/// The whole of a plain file that begins with `start`. For anything else, nothing, and errno is 0 unless the
/// path could not be opened. It never opens a pipe, whose writer would take that for its reader.
[[nodiscard]] std::optional<std::string> read_if_starts_with(const std::string& path, std::string_view start);

/// False, with errno set, unless all was written. It raises no signal.
[[nodiscard]] bool write_all(const ir::Descriptor& file, std::string_view bytes);

/// Makes a file that must not exist yet.
void create_file(const std::string& path, std::string_view bytes);

enum class FileUse : std::uint8_t { library, text, cache_entry };

/// Writes under another name and renames, so that a reader finds the old file or the new, and never a part.
void replace_file(const std::string& path, std::string_view bytes, FileUse use);

/// A private folder under TMPDIR that goes, with its files, when the object does.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] std::string path(std::string_view name) const { return path_ + "/" + std::string(name); }

 private:
  std::string path_;
};

/// An environment variable; empty if it is not set, or the process is privileged.
[[nodiscard]] std::string setting(const char* name);

}  // namespace deckfn::runtime::image
