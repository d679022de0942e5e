#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "ir/support/descriptor.h"

/// Files as bytes, and their paths. A failure is an Error that names the file.
namespace deckfn::ir {

/// Reports errno as "cannot `verb` 'path': reason".
[[noreturn]] void cannot(std::string_view verb, const std::string& path);

/// Reads on until `bytes` has `size` bytes, or the file ends. False, with errno set, after a failure.
[[nodiscard]] bool read_up_to(const Descriptor& file, std::string& bytes, std::size_t size);

[[nodiscard]] std::string read_file(const std::string& path);

/// The whole of a plain file that begins with `start`. For anything else, nothing, and errno is 0 unless the
/// path could not be opened. It never opens a pipe, whose writer would take that for its reader.
[[nodiscard]] std::optional<std::string> read_if_starts_with(const std::string& path, std::string_view start);

/// False, with errno set, unless all was written. It raises no signal.
[[nodiscard]] bool write_all(const Descriptor& file, std::string_view bytes);

/// Makes a file that must not exist yet.
void create_file(const std::string& path, std::string_view bytes);

enum class FileUse : std::uint8_t { library, text, cache_entry };

/// Writes under another name and renames, so that a reader finds the old file or the new, and never a part.
void replace_file(const std::string& path, std::string_view bytes, FileUse use);

/// Makes the folders that lead to the file `path`. False, with errno set, after a failure.
[[nodiscard]] bool make_folders_of(const std::string& path);

/// A private folder under TMPDIR that goes, with its files, when the object does.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] std::string path(std::string_view name) const { return path_ + "/" + std::string(name); }
  /// Leaves it in place after all.
  void keep() { is_kept_ = true; }

 private:
  std::string path_;
  bool is_kept_ = false;
};

/// `path` as seen from the folder of the file `from`.
[[nodiscard]] std::string resolve_path(const std::string& from, std::string_view path);

[[nodiscard]] inline std::string file_name(const std::string& path) {
  return path.substr(path.rfind('/') + 1);
}

/// Whether writing one would overwrite the other, whatever links lead to it.
[[nodiscard]] bool are_one_plain_file(const std::string& a, const std::string& b);

/// The absolute path without links, or `path` itself if there is no such file.
[[nodiscard]] std::string real_path(const std::string& path);

/// Functions are read late, so a reader pins its folder with this in case the host changes directory.
[[nodiscard]] std::string absolute_path(const std::string& path);

/// The path by which the library or module that calls this was loaded. Each has its own copy of the function.
[[nodiscard]] std::string own_library_path();

/// An environment variable; empty if it is not set, or the process is privileged.
[[nodiscard]] std::string setting(const char* name);

}  // namespace deckfn::ir
