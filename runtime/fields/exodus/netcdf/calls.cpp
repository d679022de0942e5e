#include "runtime/fields/exodus/netcdf/calls.h"

#include <dlfcn.h>
#include <netcdf.h>

#include <algorithm>
#include <cmath>

#include "ir/support/diagnostic.h"
#include "runtime/fields/exodus/limits.h"

namespace deckfn::exodus {
namespace {

void require_success(int status, std::string_view subject) {
  if (status == NC_ENOMEM) throw std::bad_alloc();
  if (status != NC_NOERR)
    ir::fail(ir::Fault::deck, "netCDF cannot read {}: {}", subject, nc_strerror(status));
}

/// netCDF's first call takes HDF5's error handler away, even for a file that HDF5 does not read. It may be
/// the host's.
void start_netcdf() {
  constexpr std::int64_t default_stack = 0;
  const auto get =
      reinterpret_cast<int (*)(std::int64_t, void**, void**)>(dlsym(RTLD_DEFAULT, "H5Eget_auto2"));
  const auto set = reinterpret_cast<int (*)(std::int64_t, void*, void*)>(dlsym(RTLD_DEFAULT, "H5Eset_auto2"));
  void* handler = nullptr;
  void* data = nullptr;
  const bool is_known = get && set && get(default_stack, &handler, &data) >= 0;
  nc_initialize();
  if (is_known) set(default_stack, handler, data);
}

class DirectCalls final : public NetcdfCalls {
 public:
  explicit DirectCalls(int descriptor) {
    // netCDF never sees the deck's own text: it rewrites some names, and fetches those that look like a URL.
    const int opened = nc_open(fmt::format("/proc/self/fd/{}", descriptor).c_str(), NC_NOWRITE, &file_);
    require_success(opened, opened == NC_EHDFERR ? "it (it is truncated, damaged or being written)" : "it");
  }
  ~DirectCalls() override { nc_close(file_); }

  std::size_t dimension(const std::string& name) override {
    int id = 0;
    std::size_t length = 0;
    if (nc_inq_dimid(file_, name.c_str(), &id) == NC_NOERR)
      require_success(nc_inq_dimlen(file_, id, &length), name);
    return length;
  }

  std::optional<Variable> find(const std::string& name) override {
    Variable variable{0, name, {}, {}};
    if (nc_inq_varid(file_, name.c_str(), &variable.id) != NC_NOERR) return std::nullopt;
    int rank = 0;
    require_success(nc_inq_varndims(file_, variable.id, &rank), name);
    std::vector<int> dimensions(static_cast<std::size_t>(rank));
    require_success(nc_inq_vardimid(file_, variable.id, dimensions.data()), name);
    for (const int id : dimensions)
      require_success(nc_inq_dimlen(file_, id, &variable.shape.emplace_back()), name);
    variable.chunk.resize(dimensions.size());
    int storage = 0;
    require_success(nc_inq_var_chunking(file_, variable.id, &storage, variable.chunk.data()), name);
    if (storage != NC_CHUNKED) variable.chunk.assign(dimensions.size(), 0);
    std::size_t fills = 0;
    if (nc_inq_attlen(file_, variable.id, "_FillValue", &fills) == NC_NOERR && fills == 1)
      nc_get_att_double(file_, variable.id, "_FillValue", &variable.fill);
    return variable;
  }

  std::string attribute(const Variable& variable, const std::string& name) override {
    nc_type type = NC_NAT;
    std::size_t length = 0;
    if (nc_inq_att(file_, variable.id, name.c_str(), &type, &length) != NC_NOERR) return {};
    if (type == NC_STRING && length == 1) {
      char* text = nullptr;
      require_success(nc_get_att_string(file_, variable.id, name.c_str(), &text), name);
      const std::shared_ptr<char*> owner(&text, [](char** owned) { nc_free_string(1, owned); });
      return std::string(std::string_view(text ? text : "").substr(0, limits::exodus_name_length));
    }
    std::string text(length, '\0');
    require_success(nc_get_att_text(file_, variable.id, name.c_str(), text.data()), name);
    return text.substr(0, limits::exodus_name_length);
  }

  void read(const Variable& variable, const Slab& slab, std::span<std::byte> values) override {
    nc_type stored = NC_NAT;
    require_success(nc_inq_vartype(file_, variable.id, &stored), variable.name);
    if (slab.type == Slab::Type::character) return get<char>(variable, slab, values, nc_get_vara_text, '\0');
    if (slab.type == Slab::Type::integer) {
      return stored == NC_INT ? get<long long>(variable, slab, values, nc_get_vara_int, NC_FILL_INT)
                              : get<long long>(variable, slab, values, nc_get_vara_longlong, NC_FILL_INT64);
    }
    return stored == NC_FLOAT ? get<double>(variable, slab, values, nc_get_vara_float, NC_FILL_FLOAT)
                              : get<double>(variable, slab, values, nc_get_vara_double, NC_FILL_DOUBLE);
  }

 private:
  /// The Exodus library turns filling off, and then HDF5 leaves a buffer as it was wherever nothing was
  /// written. So the buffer is filled first, and has the stored type: to convert, netCDF would take one of
  /// its own.
  template <class Wanted, class Stored>
  void get(const Variable& variable, const Slab& slab, std::span<std::byte> values,
           int (*getter)(int, int, const std::size_t*, const std::size_t*, Stored*),
           std::type_identity_t<Stored> fill) const {
    std::vector<Stored> buffer(values.size() / sizeof(Wanted), fill);
    require_success(getter(file_, variable.id, slab.start.data(), slab.counts.data(), buffer.data()),
                    variable.name);
    std::ranges::copy(buffer, reinterpret_cast<Wanted*>(values.data()));
  }

  int file_ = 0;
};

}  // namespace

bool Variable::is_unwritten(double value) const {
  return value == NC_FILL_DOUBLE || (fill != 0 && value == fill) || (std::isnan(fill) && std::isnan(value));
}

std::unique_ptr<NetcdfCalls> direct_calls(int descriptor) {
  start_netcdf();
  return std::make_unique<DirectCalls>(descriptor);
}

}  // namespace deckfn::exodus
