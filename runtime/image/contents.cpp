#include "runtime/image/contents.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "runtime/image/limits.h"

namespace deckfn::runtime::image {
namespace {

static_assert(std::endian::native == std::endian::little);

void require_well_formed(bool holds) {
  if (!holds) ir::fail(ir::Fault::deck, "the file's description is malformed");
}

/// Walks the contents in their stored order, to write them or to read them. So the layout is stated once.
class Codec {
 public:
  explicit Codec(std::string& written) : written_(&written) {}
  explicit Codec(std::string_view unread) : unread_(unread) {}

  void item(Contents& c) {
    version_ = c.version;
    items(c.producer, c.dialect, c.targets, c.slot_count, c.diagnostics, c.unchosen, c.functions);
    require_well_formed(unread_.empty());
  }

 private:
  void item(Function& f) {
    items(f.description, f.checked_inputs, f.checks, f.externals, f.forms);
    if (version_ >= 2) item(f.joint_forms);
  }
  void item(JointForm& j) { items(j.forms, j.code); }
  void item(Form& f) { items(f.by, f.refusal, f.component_inputs, f.code); }
  void item(Code& c) { items(c.point, c.batches); }
  void item(Entry& e) {
    items(e.slot, e.uniform, e.checks, e.externals);
    if (version_ >= 2) item(e.context_words);
  }
  void item(CheckText& c) {
    std::string place = c.place.text();
    items(c.message, place);
    c.place = ir::Place::of_text(place);
  }
  void item(Signature& s) { items(s.name, s.inputs, s.component_count, s.repeats_component); }

  void item(Description& d) {
    items(d.signature, d.kind, d.file, d.line);
    d.status = choice(d.status, DECKFN_ERROR_INTERNAL);
    items(d.diagnostics, d.input_used, d.component_names, d.table_input, d.table_from, d.table_to);
  }

  void item(ir::Diagnostic& d) {
    d.severity = choice(d.severity, ir::Severity::note);
    items(d.message, d.file, d.line, d.column, d.excerpt);
  }

  void item(ir::External& e) {
    items(e.kind, e.description, e.texts, e.numbers, e.argument_count, e.result_count, e.highest_order,
          e.order);
  }

  template <class... Items>
  void items(Items&... each) {
    (item(each), ...);
  }

  template <class T>
  void item(std::vector<T>& list) {
    const std::size_t count = number(list.size());
    // It grows as it is read, so that a wrong count cannot claim memory.
    for (std::size_t i = 0; i < count; ++i) {
      if (i == list.size()) list.emplace_back();
      if constexpr (std::is_same_v<T, bool>) {
        list[i] = choice<bool>(list[i], true);
      } else {
        item(list[i]);
      }
    }
  }

  void item(std::string& text) {
    const std::size_t size = number(text.size());
    require_well_formed(written_ || size <= unread_.size());
    text.resize(size);
    raw(text.data(), size);
  }

  void item(std::size_t& value) { value = number(value); }
  void item(bool& value) { value = choice(value, true); }
  void item(double& value) { raw(&value, sizeof value); }

  template <class T>
  T choice(T value, T last) {
    const std::size_t stored = number(static_cast<std::size_t>(value));
    require_well_formed(stored <= static_cast<std::size_t>(last));
    return static_cast<T>(stored);
  }

  std::size_t number(std::size_t value) {
    auto stored = static_cast<std::uint32_t>(value);
    raw(&stored, sizeof stored);
    return stored;
  }

  void raw(void* data, std::size_t size) {
    if (written_) {
      written_->append(static_cast<const char*>(data), size);
      return;
    }
    require_well_formed(size <= unread_.size());
    std::memcpy(data, unread_.data(), size);
    unread_.remove_prefix(size);
  }

  std::uint32_t version_ = 0;
  std::string* written_ = nullptr;
  std::string_view unread_;
};

void require_below(const Indices& indices, std::size_t end) {
  for (const std::size_t index : indices) require_well_formed(index < end);
}

void check_code(const std::vector<Code>& all, const Function& function, const Contents& contents) {
  const Signature& signature = function.description.signature;
  require_well_formed(all.size() == contents.targets.size());
  const auto check_entry = [&](const Entry& entry) {
    require_well_formed(entry.slot < contents.slot_count);
    require_below(entry.uniform, signature.inputs.size());
    require_below(entry.checks, function.checks.size());
    require_below(entry.externals, function.externals.size());
  };
  for (const Code& code : all) {
    require_well_formed(!code.batches.empty());
    check_entry(code.point);
    std::ranges::for_each(code.batches, check_entry);
  }
}

void check_form(const Form& form, const Function& function, const Contents& contents) {
  const Signature& signature = function.description.signature;
  require_below(form.by, signature.inputs.size());
  if (!form.refusal.empty()) return;
  require_well_formed(form.component_inputs.size() == signature.component_count);
  for (const Indices& inputs : form.component_inputs) require_below(inputs, signature.inputs.size());
  check_code(form.code, function, contents);
}

void check_function(const Function& function, const Contents& contents) {
  const Description& description = function.description;
  const Signature& signature = description.signature;
  require_well_formed(std::max(signature.inputs.size(), signature.component_count) <=
                          limits::emitted_arrays &&
                      description.input_used.size() == signature.inputs.size());
  require_below(function.checked_inputs, signature.inputs.size());
  for (const Form& form : function.forms) check_form(form, function, contents);
  for (const JointForm& joint : function.joint_forms) {
    require_below(joint.forms, function.forms.size());
    require_well_formed(joint.forms.size() * signature.component_count <= limits::emitted_arrays);
    check_code(joint.code, function, contents);
  }
  require_well_formed(description.status != DECKFN_OK ||
                      (signature.component_count > 0 && !function.forms.empty() &&
                       function.forms[0].by.empty() && function.forms[0].refusal.empty()));
}

}  // namespace

std::string encode(Contents contents) {
  std::string bytes;
  Codec(bytes).item(contents);
  return bytes;
}

Contents decode(const Unsealed& file) {
  Contents contents;
  contents.version = file.version;
  Codec(file.description).item(contents);
  for (const Function& function : contents.functions) check_function(function, contents);
  return contents;
}

std::vector<bool> inputs_read(const Function& function, const Indices& forms) {
  std::vector<bool> read(function.description.signature.inputs.size());
  for (const std::size_t input : function.checked_inputs) read[input] = true;
  for (const std::size_t form : forms) {
    for (const Indices& inputs : function.forms[form].component_inputs) {
      for (const std::size_t input : inputs) read[input] = true;
    }
  }
  return read;
}

}  // namespace deckfn::runtime::image
