// deckfn._native: the handles, for the Python package to build on. _native.pyi gives its types.
#include <nanobind/nanobind.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <span>

#include "runtime/bindings/python/native/broadcast.h"
#include "runtime/bindings/python/native/gil.h"

namespace deckfn::python {
namespace {

namespace nb = nanobind;
using WithoutGil = nb::call_guard<ReleasedGil>;

/// A message may quote a path, and a path need not be UTF-8.
nb::object to_text(const std::string& text) {
  PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "backslashreplace");
  if (!decoded) throw nb::python_error();
  return nb::steal(decoded);
}

std::string to_string(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

template <class Range, class Convert>
nb::tuple to_tuple(const Range& range, Convert convert) {
  nb::list list;
  for (const auto& element : range) list.append(convert(element));
  return nb::tuple(list);
}

/// Calls a function of deckfn._errors.
template <class... Arguments>
nb::object from_errors(const char* name, const Arguments&... arguments) {
  const nb::tuple packed = nb::make_tuple(arguments...);
  const nb::object errors =
      nb::steal(or_sleep_at_exit([] { return PyImport_ImportModule("deckfn._errors"); }));
  if (!errors) throw nb::python_error();
  const nb::object function = errors.attr(name);
  PyObject* made = or_sleep_at_exit([&] { return PyObject_CallObject(function.ptr(), packed.ptr()); });
  if (!made) throw nb::python_error();
  return nb::steal(made);
}

nb::tuple to_python(const std::vector<Diagnostic>& diagnostics) {
  return to_tuple(diagnostics, [&](const Diagnostic& each) {
    constexpr std::array severities = {"error", "warning", "note"};
    return from_errors("Diagnostic", severities.at(each.severity), to_text(each.message), to_text(each.file),
                       each.line, each.column, to_text(each.text));
  });
}

void set_error(const Error& error, const nb::object& index) {
  const nb::object made = from_errors("error_of", static_cast<int>(error.status()), to_text(error.what()),
                                      to_python(error.diagnostics()), index);
  PyErr_SetObject(made.type().ptr(), made.ptr());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const PointError& error) {
    set_error(error, to_tuple(error.place, std::identity()));
  } catch (const Error& error) {
    set_error(error, nb::none());
  }
}

nb::dict describe(const Deck& deck, const std::string& function) {
  const deckfn_function_info& info = [&]() -> const deckfn_function_info& {
    const ReleasedGil released;
    return deck.describe(function);
  }();
  nb::dict fields;
  fields["kind"] = to_text(info.kind);
  fields["file"] = to_text(info.file);
  fields["line"] = info.line;
  fields["status"] = static_cast<int>(info.status);
  fields["diagnostics"] = to_python(detail::copy(info.diagnostics));
  fields["inputs"] = to_tuple(std::span(info.inputs, info.input_count), to_text);
  fields["input_used"] =
      to_tuple(std::span(info.input_used, info.input_count), [](int used) { return used != 0; });
  fields["takes_any_inputs"] = info.takes_any_inputs != 0;
  fields["components"] = to_tuple(std::span(info.component_names, info.component_count), to_text);
  fields["runs_code"] = info.runs_code != 0;
  fields["table_input"] = to_text(info.table_input);
  fields["table_range"] = nb::make_tuple(info.table_from, info.table_to);
  return fields;
}

void bind_options(nb::module_& module) {
  nb::class_<Options>(module, "Options")
      .def(nb::init<>())
      .def_rw("dialect", &Options::dialect)
      .def_rw("cpu", &Options::cpu)
      .def_rw("engine", &Options::engine)
      .def_rw("fast", &Options::fast)
      .def_rw("require_finite", &Options::require_finite)
      .def_rw("allow_code", &Options::allow_code)
      .def("set_constant",
           [](Options& options, const std::string& name, double value) { options.constants[name] = value; })
      .def("set_cache", [](Options& options, const nb::bytes& folder) { options.cache = to_string(folder); });
  nb::class_<EmitOptions>(module, "EmitOptions")
      .def(nb::init<>())
      .def_rw("functions", &EmitOptions::functions)
      .def_rw("derivatives", &EmitOptions::derivatives)
      .def_rw("cpus", &EmitOptions::cpus)
      .def_rw("uniforms", &EmitOptions::uniforms)
      .def_rw("library_inputs", &EmitOptions::library_inputs)
      .def_rw("first_derivatives", &EmitOptions::first_derivatives)
      .def_rw("keep_going", &EmitOptions::keep_going)
      .def_rw("truchas", &EmitOptions::truchas)
      .def_rw("prefix", &EmitOptions::prefix)
      .def_rw("source", &EmitOptions::source);
}

void bind_image(nb::module_& module) {
  nb::class_<Image>(module, "Image")
      .def("data", [](const Image& image) { return nb::bytes(image.bytes().data(), image.bytes().size()); })
      .def("warnings", [](const Image& image) { return to_python(image.warnings()); })
      .def("write", [](const Image& image, const nb::bytes& path) { image.write(to_string(path)); })
      .def("write_header",
           [](const Image& image, const nb::bytes& path) { image.write_header(to_string(path)); })
      .def("truchas_groups", [](const Image& image, const nb::bytes& path) {
        return to_text(image.truchas_groups(to_string(path)));
      });
}

void bind_kernel(nb::module_& module) {
  nb::class_<Kernel>(module, "Kernel")
      .def("output_count", &Kernel::output_count)
      .def("warnings", [](const Kernel& kernel) { return to_python(kernel.warnings()); })
      .def("evaluate", evaluate);
  nb::class_<BufferSampler>(module, "Sampler")
      .def(nb::init<const Kernel&, const nb::list&>())
      .def("evaluate", &BufferSampler::evaluate)
      .def("bytes", &BufferSampler::bytes);
}

void bind_deck(nb::module_& module) {
  nb::class_<Deck>(module, "Deck")
      .def("dialect", &Deck::dialect)
      .def("diagnostics", [](const Deck& deck) { return to_python(deck.diagnostics()); })
      .def("functions", [](const Deck& deck) { return to_tuple(deck.functions(), to_text); })
      .def("describe", describe)
      .def("compile", &Deck::compile, WithoutGil())
      .def("emit", &Deck::emit, WithoutGil())
      .def("dump", &Deck::dump, WithoutGil());
  module.def("open", [](const nb::bytes& path, const Options& options) {
    const std::string file = to_string(path);
    const ReleasedGil released;
    return Deck::open(file, options);
  });
  module.def("open_memory", [](const nb::bytes& content, const nb::bytes& name, const Options& options) {
    const std::string_view bytes(content.c_str(), content.size());
    const std::string file = to_string(name);
    const ReleasedGil released;
    return Deck::open_memory(bytes, file, options);
  });
}

}  // namespace
}  // namespace deckfn::python

NB_MODULE(_native, module) {
  using namespace deckfn::python;
  // A host or a cache may keep a handle until the process ends, and that is no leak.
  nanobind::set_leak_warnings(false);
  nanobind::register_exception_translator(translate);
  bind_options(module);
  bind_kernel(module);
  bind_image(module);
  bind_deck(module);
  module.def("version", deckfn_version);
  module.attr("COMMAND") = DECKFN_COMMAND;
}
