#include "runtime/fields/exodus/netcdf_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <system_error>

#include "ir/support/diagnostic.h"
#include "runtime/fields/exodus/classic_header.h"
#include "runtime/fields/exodus/isolated_calls.h"
#include "runtime/fields/exodus/limits.h"

namespace deckfn::exodus {
namespace {

bool has_mark(int descriptor, off_t offset, std::string_view mark) {
  std::string found(mark.size(), '\0');
  return pread(descriptor, found.data(), found.size(), offset) > 0 && found == mark;
}

bool is_classic(int descriptor) {
  return has_mark(descriptor, 0, "CDF\1") || has_mark(descriptor, 0, "CDF\2") ||
         has_mark(descriptor, 0, "CDF\5");
}

bool is_hdf5(int descriptor, off_t size) {
  for (off_t offset = 0; offset < size; offset = std::max<off_t>(512, 2 * offset)) {
    if (has_mark(descriptor, offset, "\211HDF\r\n\032\n")) return true;
  }
  return false;
}

/// A file's times move in ticks of the kernel, or in whole seconds. Those may come from a server whose clock
/// is behind.
bool is_long_ago(const timespec& change) {
  using namespace std::chrono;
  const auto age =
      system_clock::now().time_since_epoch() - seconds(change.tv_sec) - nanoseconds(change.tv_nsec);
  return age > (change.tv_nsec == 0 ? milliseconds(60'000) : milliseconds(20));
}

/// A name ends at its first NUL, and Fortran writers pad it with blanks.
std::string stored_name(std::string_view row) {
  row = row.substr(0, row.find('\0'));
  return std::string(row.substr(0, row.find_last_not_of(' ') + 1));
}

template <class Number>
void read_slabs(NetcdfCalls& calls, const Rows& rows, Slab::Type type,
                const std::function<void(std::span<const Number>)>& take) {
  constexpr std::size_t smallest_slab = std::size_t{1} << 15;
  constexpr std::size_t largest_slab = std::size_t{1} << 26;
  const Variable& variable = rows.variable;
  const std::size_t axis = rows.leading.size();
  Slab slab{type, rows.leading, variable.shape};
  slab.start.resize(variable.shape.size());
  std::fill_n(slab.counts.begin(), axis, 1);
  std::size_t width = 1;
  for (std::size_t i = axis + 1; i < slab.counts.size(); ++i) width *= slab.counts[i];

  // A slab that is shorter than a compressed chunk would unpack that chunk again and again.
  const std::size_t slab_rows = std::clamp(variable.chunk[axis], smallest_slab / width, largest_slab / width);
  std::vector<Number> values;
  for (std::size_t done = 0; done < rows.count; done += slab_rows) {
    slab.start[axis] = rows.first + done;
    slab.counts[axis] = std::min(slab_rows, rows.count - done);
    values.resize(slab.counts[axis] * width);
    calls.read(variable, slab, std::as_writable_bytes(std::span(values)));
    take(values);
  }
}

}  // namespace

NetcdfFile::NetcdfFile(const char* path) : file_(open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY)) {
  const int descriptor = file_.number();
  struct stat status{};
  if (descriptor < 0 || fstat(descriptor, &status) != 0)
    ir::fail(ir::Fault::file, "cannot read it: {}", std::generic_category().message(errno));
  if (!S_ISREG(status.st_mode)) ir::fail(ir::Fault::file, "cannot read it: it is not a plain file");
  identity_ = {static_cast<std::int64_t>(status.st_dev), static_cast<std::int64_t>(status.st_ino),
               status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
  has_settled_ = is_long_ago(status.st_ctim);

  if (is_classic(descriptor)) {
    whole_steps_ = whole_classic_steps(descriptor, static_cast<std::uint64_t>(status.st_size));
    calls_ = direct_calls(descriptor);
  } else if (is_hdf5(descriptor, status.st_size)) {
    calls_ = isolated_calls(descriptor);
  } else {
    ir::fail(ir::Fault::deck, "it is not a netCDF file, as an Exodus file is");
  }
}

std::string NetcdfFile::attribute(const Variable& variable, const char* name) const {
  return stored_name(calls_->attribute(variable, name));
}

std::vector<std::string> NetcdfFile::names(const std::string& table) const {
  const std::optional<Variable> variable = find(table);
  if (!variable) return {};
  if (variable->shape.size() != 2)
    ir::fail(ir::Fault::deck, "it is damaged: {} is not a list of names", table);
  const std::size_t count = variable->shape[0];
  const std::size_t length = variable->shape[1];
  if (count > limits::exodus_names || length > limits::exodus_name_length) {
    ir::fail(ir::Fault::deck, "{} is past the limit of {} names of {} characters", table,
             limits::exodus_names, limits::exodus_name_length);
  }
  std::string text(count * length, '\0');
  calls_->read(*variable, {Slab::Type::character, {0, 0}, variable->shape},
               std::as_writable_bytes(std::span(text)));
  std::vector<std::string> rows;
  for (std::size_t i = 0; i < count; ++i) rows.push_back(stored_name({&text[i * length], length}));
  return rows;
}

void NetcdfFile::read_reals(const Rows& rows,
                            const std::function<void(std::span<const double>)>& take) const {
  read_slabs(*calls_, rows, Slab::Type::real, take);
}

void NetcdfFile::read_integers(const Rows& rows,
                               const std::function<void(std::span<const long long>)>& take) const {
  read_slabs(*calls_, rows, Slab::Type::integer, take);
}

}  // namespace deckfn::exodus
