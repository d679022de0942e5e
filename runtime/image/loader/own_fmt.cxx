// Gives libdeckfn_rt its own copy of the little of fmt that it calls, so that a cluster needs no libfmt.
// This must stay a translation unit of its own.
#undef FMT_SHARED
#define FMT_HEADER_ONLY 1
#define FMT_STATIC_THOUSANDS_SEPARATOR ','
#include <fmt/format.h>

namespace {

[[gnu::used]] std::string (*const kept_vformat)(fmt::string_view, fmt::format_args) = &fmt::vformat;

}  // namespace
