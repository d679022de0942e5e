// netCDF brings HDF5, curl and dozens more, so the packages take the machine's own when a deck needs it.
#include <dlfcn.h>
#include <netcdf.h>

#include "ir/support/diagnostic.h"

namespace {

void* open_netcdf() {
  // The calls below are the same in every release from 4.4 on, whose numbers these are.
  void* library = dlopen("libnetcdf.so", RTLD_NOW | RTLD_NODELETE);
  for (int number = 30; !library && number >= 11; --number)
    library = dlopen(fmt::format("libnetcdf.so.{}", number).c_str(), RTLD_NOW | RTLD_NODELETE);
  return library;
}

void* netcdf_symbol(const char* name) {
  static void* const library = open_netcdf();
  void* address = library ? dlsym(library, name) : nullptr;
  if (!address) {
    deckfn::ir::fail(deckfn::ir::Fault::unsupported,
                     "reading it needs the netCDF library, and no libnetcdf.so loads; install netCDF, or add "
                     "its folder to LD_LIBRARY_PATH");
  }
  return address;
}

}  // namespace

#define FORWARD(name, parameters, ...)                                                   \
  auto name parameters->decltype(name(__VA_ARGS__)) {                                    \
    static const auto found = reinterpret_cast<decltype(&(name))>(netcdf_symbol(#name)); \
    return found(__VA_ARGS__);                                                           \
  }
#define FORWARD_SLAB(name, Type)                                                                         \
  FORWARD(name, (int file, int id, const size_t* start, const size_t* count, Type* to), file, id, start, \
          count, to)
#define FORWARD_ATTRIBUTE(name, Type) \
  FORWARD(name, (int file, int id, const char* attribute, Type* to), file, id, attribute, to)

FORWARD(nc_initialize, ())
FORWARD(nc_open, (const char* path, int mode, int* file), path, mode, file)
FORWARD(nc_close, (int file), file)
FORWARD(nc_strerror, (int status), status)
FORWARD(nc_free_string, (size_t count, char** texts), count, texts)
FORWARD(nc_inq_dimid, (int file, const char* dimension, int* id), file, dimension, id)
FORWARD(nc_inq_dimlen, (int file, int id, size_t* length), file, id, length)
FORWARD(nc_inq_varid, (int file, const char* variable, int* id), file, variable, id)
FORWARD(nc_inq_varndims, (int file, int id, int* rank), file, id, rank)
FORWARD(nc_inq_vardimid, (int file, int id, int* dimensions), file, id, dimensions)
FORWARD(nc_inq_vartype, (int file, int id, nc_type* type), file, id, type)
FORWARD(nc_inq_var_chunking, (int file, int id, int* storage, size_t* chunk), file, id, storage, chunk)
FORWARD(nc_inq_att, (int file, int id, const char* attribute, nc_type* type, size_t* length), file, id,
        attribute, type, length)
FORWARD_ATTRIBUTE(nc_inq_attlen, size_t)
FORWARD_ATTRIBUTE(nc_get_att_double, double)
FORWARD_ATTRIBUTE(nc_get_att_string, char*)
FORWARD_ATTRIBUTE(nc_get_att_text, char)
FORWARD_SLAB(nc_get_vara_double, double)
FORWARD_SLAB(nc_get_vara_float, float)
FORWARD_SLAB(nc_get_vara_int, int)
FORWARD_SLAB(nc_get_vara_longlong, long long)
FORWARD_SLAB(nc_get_vara_text, char)
