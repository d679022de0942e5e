#include "runtime/exodus/netcdf_file.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <netcdf.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "ir/diagnostic.h"
#include "runtime/exodus/classic_header.h"
#include "runtime/exodus/limits.h"

namespace deckfn::exodus {

/// netCDF stops HDF5 from printing only on the thread that first calls it. This does so for the present one.
class QuietHdf5 {
 public:
  QuietHdf5() {
    nc_initialize();
    const auto get = reinterpret_cast<GetPrinter>(dlsym(RTLD_DEFAULT, "H5Eget_auto2"));
    if (get && get(default_stack, &printer_, &data_) >= 0 && printer_)
      set_ = reinterpret_cast<SetPrinter>(dlsym(RTLD_DEFAULT, "H5Eset_auto2"));
    if (set_) set_(default_stack, nullptr, nullptr);
  }
  QuietHdf5(const QuietHdf5&) = delete;
  QuietHdf5& operator=(const QuietHdf5&) = delete;
  ~QuietHdf5() {
    if (set_) set_(default_stack, printer_, data_);
  }

 private:
  using GetPrinter = int (*)(std::int64_t stack, void** printer, void** data);
  using SetPrinter = int (*)(std::int64_t stack, void* printer, void* data);
  static constexpr std::int64_t default_stack = 0;

  SetPrinter set_ = nullptr;
  void* printer_ = nullptr;
  void* data_ = nullptr;
};

namespace {

void require_success(int status, std::string_view subject) {
  if (status == NC_ENOMEM) throw std::bad_alloc();
  if (status != NC_NOERR)
    ir::fail(ir::Fault::deck, "netCDF cannot read {}: {}", subject, nc_strerror(status));
}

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

/// A name ends at its first NUL, and Fortran writers pad it with blanks.
std::string stored_name(std::string_view row) {
  row = row.substr(0, row.find('\0'));
  return std::string(row.substr(0, row.find_last_not_of(' ') + 1));
}

template <class Number, class Get>
void read_slabs(int file, const Rows& rows, Get get,
                const std::function<void(std::span<const Number>)>& take) {
  constexpr std::size_t smallest_slab = std::size_t{1} << 15;
  constexpr std::size_t largest_slab = std::size_t{1} << 26;
  const Variable& variable = rows.variable;
  const std::size_t axis = rows.leading.size();
  std::vector<std::size_t> start = rows.leading;
  start.resize(variable.shape.size());
  std::vector<std::size_t> counts = variable.shape;
  std::fill_n(counts.begin(), axis, 1);
  std::size_t width = 1;
  for (std::size_t i = axis + 1; i < counts.size(); ++i) width *= counts[i];

  // A slab that is shorter than a compressed chunk would unpack that chunk again and again.
  std::vector<std::size_t> chunk(counts.size());
  int storage = 0;
  require_success(nc_inq_var_chunking(file, variable.id, &storage, chunk.data()), variable.name);
  const std::size_t slab_rows =
      std::clamp(storage == NC_CHUNKED ? chunk[axis] : 0, smallest_slab / width, largest_slab / width);
  std::vector<Number> slab;
  for (std::size_t done = 0; done < rows.count; done += slab_rows) {
    start[axis] = rows.first + done;
    counts[axis] = std::min(slab_rows, rows.count - done);
    slab.resize(counts[axis] * width);
    require_success(get(file, variable.id, start.data(), counts.data(), slab.data()), variable.name);
    take(slab);
  }
}

}  // namespace

struct NetcdfFile::Handles {
  Handles() = default;
  Handles(const Handles&) = delete;
  Handles& operator=(const Handles&) = delete;
  ~Handles() {
    if (file >= 0) nc_close(file);
    if (descriptor >= 0) close(descriptor);
  }

  QuietHdf5 quiet;
  int descriptor = -1;
  int file = -1;
};

NetcdfFile::NetcdfFile(const char* path) : handles_(std::make_unique<Handles>()) {
  const int descriptor = handles_->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  struct stat status{};
  if (descriptor < 0 || fstat(descriptor, &status) != 0)
    ir::fail(ir::Fault::file, "cannot read it: {}", std::generic_category().message(errno));
  if (!S_ISREG(status.st_mode)) ir::fail(ir::Fault::file, "cannot read it: it is not a plain file");
  identity_ = {static_cast<std::int64_t>(status.st_dev), static_cast<std::int64_t>(status.st_ino),
               status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec};

  const bool classic = is_classic(descriptor);
  if (classic) require_whole_classic_file(descriptor, static_cast<std::uint64_t>(status.st_size));
  if (!classic && !is_hdf5(descriptor, status.st_size))
    ir::fail(ir::Fault::deck, "it is not a netCDF file, as an Exodus file is");
  // netCDF never sees the deck's own text: it rewrites some names, and fetches those that look like a URL.
  int file = -1;
  const int opened = nc_open(fmt::format("/proc/self/fd/{}", descriptor).c_str(), NC_NOWRITE, &file);
  require_success(opened, opened == NC_EHDFERR ? "it (it is truncated, damaged or being written)" : "it");
  handles_->file = file;
}

NetcdfFile::~NetcdfFile() = default;

std::size_t NetcdfFile::dimension(const char* name) const {
  int id = 0;
  std::size_t length = 0;
  if (nc_inq_dimid(handles_->file, name, &id) == NC_NOERR)
    require_success(nc_inq_dimlen(handles_->file, id, &length), name);
  return length;
}

std::optional<Variable> NetcdfFile::find(const std::string& name) const {
  const int file = handles_->file;
  Variable variable{0, name, {}};
  if (nc_inq_varid(file, name.c_str(), &variable.id) != NC_NOERR) return std::nullopt;
  int rank = 0;
  require_success(nc_inq_varndims(file, variable.id, &rank), name);
  std::vector<int> dimensions(static_cast<std::size_t>(rank));
  require_success(nc_inq_vardimid(file, variable.id, dimensions.data()), name);
  for (const int id : dimensions)
    require_success(nc_inq_dimlen(file, id, &variable.shape.emplace_back()), name);
  return variable;
}

std::string NetcdfFile::attribute(const Variable& variable, const char* name) const {
  nc_type type = NC_NAT;
  std::size_t length = 0;
  if (nc_inq_att(handles_->file, variable.id, name, &type, &length) != NC_NOERR) return {};
  if (type == NC_STRING && length == 1) {
    char* text = nullptr;
    require_success(nc_get_att_string(handles_->file, variable.id, name, &text), name);
    const std::shared_ptr<char*> owner(&text, [](char** owned) { nc_free_string(1, owned); });
    return stored_name(text ? text : "");
  }
  std::string text(length, '\0');
  require_success(nc_get_att_text(handles_->file, variable.id, name, text.data()), name);
  return stored_name(text);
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
  require_success(nc_get_var_text(handles_->file, variable->id, text.data()), table);
  std::vector<std::string> rows;
  for (std::size_t i = 0; i < count; ++i) rows.push_back(stored_name({&text[i * length], length}));
  return rows;
}

void NetcdfFile::read_reals(const Rows& rows,
                            const std::function<void(std::span<const double>)>& take) const {
  read_slabs(handles_->file, rows, nc_get_vara_double, take);
}

void NetcdfFile::read_integers(const Rows& rows,
                               const std::function<void(std::span<const long long>)>& take) const {
  read_slabs(handles_->file, rows, nc_get_vara_longlong, take);
}

bool is_unwritten(double value) { return value == NC_FILL_DOUBLE; }

}  // namespace deckfn::exodus
