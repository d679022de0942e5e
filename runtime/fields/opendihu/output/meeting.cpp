#include "runtime/fields/opendihu/output/meeting.h"

#include <unistd.h>

#include <cstdio>

#include "ir/support/diagnostic.h"
#include "ir/support/files.h"
#include "ir/support/spelling.h"
#include "runtime/fields/opendihu/output/files.h"

namespace deckfn::opendihu {

void Parcel::require(bool makes_sense) const {
  if (!makes_sense)
    ir::fail(ir::Fault::file, "'{}' does not hold another rank's values of this mesh", ir::printable(path_));
}

std::string_view Parcel::take_bytes() {
  std::size_t size = 0;
  const std::string_view rest = std::string_view(bytes_).substr(taken_);
  require(rest.copy(reinterpret_cast<char*>(&size), sizeof size) == sizeof size &&
          size <= rest.size() - sizeof size);
  taken_ += sizeof size + size;
  return rest.substr(sizeof size, size);
}

bool meet(const std::string& place, Rank rank, Parcel own, const std::function<void(Parcel&)>& unpack) {
  if (rank.count == 1) {
    unpack(own);
    return true;
  }
  const auto file_of = [&](int some_rank) { return fmt::format("{}.{}.part", place, some_rank); };
  const std::string draft = file_of(rank.own) + ".draft";
  write_output(draft, own.bytes());
  if (std::rename(draft.c_str(), file_of(rank.own).c_str()) != 0) ir::cannot("write", file_of(rank.own));
  for (int other = 0; other < rank.count; ++other) {
    if (access(file_of(other).c_str(), F_OK) != 0) return false;
  }
  // Several ranks may find all the files, but only one can rename the first.
  const std::string claimed = file_of(0) + ".taken";
  if (std::rename(file_of(0).c_str(), claimed.c_str()) != 0) return false;
  for (int other = 0; other < rank.count; ++other) {
    const std::string path = other == 0 ? claimed : file_of(other);
    Parcel theirs(ir::read_file(path), path);
    unpack(theirs);
    unlink(path.c_str());
  }
  return true;
}

}  // namespace deckfn::opendihu
