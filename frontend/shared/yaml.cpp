#include <libfyaml.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <unordered_set>
#include <utility>

#include "frontend/shared/yaml.h"
#include "frontend/shared/yaml_scalar.h"
#include "ir/support/diagnostic.h"
#include "ir/support/limits.h"
#include "ir/support/look_alikes.h"
#include "ir/support/raw_file.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend {
namespace {

std::string_view token_text(fy_token* token) {
  std::size_t length = 0;
  const char* text = token ? fy_token_get_text(token, &length) : nullptr;
  return text ? std::string_view(text, length) : std::string_view();
}

struct Bulk {
  std::size_t values = 1;
  std::size_t depth = 0;
};

Bulk bulk_of(const Tree& tree) {
  // A long scalar costs what several values do.
  Bulk bulk{1 + (tree.text.size() / sizeof(Tree)), 0};
  for (const Tree& child : tree.children) {
    const Bulk inner = bulk_of(child);
    bulk = {bulk.values + inner.values, std::max(bulk.depth, inner.depth + 1)};
  }
  return bulk;
}

/// Replaces each `<<` member by those of its maps' members that the map lacks.
void merge_members(Tree& map) {
  if (!map.find("<<")) return;
  std::vector<Tree> members = std::exchange(map.children, {});
  std::vector<Tree> merged;
  for (std::size_t i = 0; i + 1 < members.size(); i += 2) {
    Tree& value = members[i + 1];
    if (members[i].text != "<<" || members[i].quoted) {
      map.add(std::move(members[i]), std::move(value));
    } else if (value.kind == Tree::Kind::list) {
      merged.insert(merged.end(), value.children.begin(), value.children.end());
    } else {
      merged.push_back(std::move(value));
    }
  }
  std::unordered_set<std::string> keys;
  for (std::size_t i = 0; i < map.member_count(); ++i) keys.insert(map.key(i).text);
  for (const Tree& other : merged) {
    if (other.kind != Tree::Kind::map) ir::fail(other.span, "'<<' needs a map, or a list of maps");
    for (std::size_t i = 0; i < other.member_count(); ++i) {
      if (keys.insert(other.key(i).text).second) map.add(other.key(i), other.value(i));
    }
  }
}

[[noreturn]] void refuse_nesting(const ir::Span& span) {
  ir::fail(span, "values are nested deeper than the limit of {}", limits::nesting);
}

/// libfyaml holds all the tokens of a bracket, at some 400 bytes each, before it gives the first. So this
/// judges the text by its punctuation beforehand, and takes that in strings for more values.
void require_modest_bulk(const ir::SourcePtr& source) {
  const std::string_view text = source->text();
  std::size_t values = 0;
  std::size_t depth = 0;
  bool in_comment = false;
  char previous = '\n';
  for (std::size_t at = 0; at < text.size(); previous = text[at++]) {
    switch (text[at]) {
      case '#': in_comment = in_comment || ir::is_blank(previous); break;
      case '\n': in_comment = false; [[fallthrough]];
      case ' ': values += previous == '-' || previous == '?' ? 1 : 0; break;
      case '[':
      case '{': depth += in_comment ? 0 : 1; [[fallthrough]];
      case ',':
      case ':': ++values; break;
      case ']':
      case '}': depth -= depth > 0 ? 1 : 0; break;
      default: continue;
    }
    if (depth > limits::nesting) refuse_nesting({source, at, 1});
    if (values > limits::section_values)
      ir::fail({source, at, 1}, "the section holds more than the limit of {} values", limits::section_values);
  }
}

constexpr std::string_view filling = " ~";

struct FilledText {
  std::string text;
  /// Where each filling ends in it.
  std::vector<std::size_t> ends;
};

/// libfyaml (0.7.12) refuses an empty last item of a list that is not indented, which ruamel writes for null.
FilledText with_empty_items_filled(std::string_view text) {
  FilledText filled;
  std::size_t copied = 0;
  // Of the last line that was no comment, if it ended in a bare dash: where that ends, and its column.
  std::optional<std::pair<std::size_t, std::size_t>> dash;
  const auto fill_unless_continued = [&](std::size_t indent) {
    if (!dash || indent > dash->second) return;
    filled.text.append(text.substr(copied, dash->first - copied)).append(filling);
    filled.ends.push_back(filled.text.size());
    copied = dash->first;
  };
  for (ir::Lines lines(text); lines.next();) {
    const std::string_view content = lines.text().substr(0, lines.text().find('#'));
    const std::size_t last = content.find_last_not_of(" \t");
    if (last == std::string_view::npos) continue;
    fill_unless_continued(content.find_first_not_of(' '));
    const bool is_bare = content[last] == '-' && (last == 0 || content[last - 1] == ' ') &&
                         content.find_first_not_of("-: \t") == std::string_view::npos;
    dash = is_bare ? std::optional(std::pair(lines.offset() + last + 1, last)) : std::nullopt;
  }
  fill_unless_continued(0);
  filled.text.append(text.substr(copied));
  return filled;
}

/// Builds a Tree from libfyaml's events.
class YamlBuilder {
 public:
  /// `text` is that of `source`, with a filling before each of `filling_ends`. Both must outlive the builder.
  YamlBuilder(const ir::SourcePtr& source, std::string_view text, std::span<const std::size_t> filling_ends,
              YamlAnchors& anchors)
      : here_{source, 0, 0}, filling_ends_(filling_ends), anchors_(anchors) {
    fy_diag_cfg quiet{};
    fy_diag_cfg_default(&quiet);
    quiet.fp = nullptr;
    quiet.output_fn = [](fy_diag*, void*, const char*, std::size_t) {};
    diag_.reset(fy_diag_create(&quiet));
    if (!diag_) throw std::bad_alloc();
    fy_diag_set_collect_errors(diag_.get(), true);
    fy_parse_cfg config{};
    config.flags = static_cast<fy_parse_cfg_flags>(FYPCF_QUIET | FYPCF_SLOPPY_FLOW_INDENTATION |
                                                   FYPCF_JSON_NONE);  // NOLINT(*EnumCast*)
    config.diag = diag_.get();
    parser_.reset(fy_parser_create(&config));
    if (const std::size_t zero = text.find('\0'); zero != std::string_view::npos)
      ir::fail({source, zero, 1}, "YAML cannot hold a zero byte");
    if (!parser_ || fy_parser_set_string(parser_.get(), text.data(), text.size()) != 0)
      throw std::bad_alloc();
  }

  Tree build() {
    const auto release = [&](fy_event* event) { fy_parser_event_free(parser_.get(), event); };
    while (true) {
      const std::unique_ptr<fy_event, decltype(release)> event(fy_parser_parse(parser_.get()), release);
      if (!event) report_syntax_error();
      if (event->type == FYET_STREAM_END) return std::move(document_);
      take(*event);
    }
  }

 private:
  struct Open {
    Tree tree;
    std::string anchor;
  };

  ir::Span span_of(fy_token* token) const {
    const fy_mark* start = token ? fy_token_start_mark(token) : nullptr;
    const fy_mark* end = token ? fy_token_end_mark(token) : nullptr;
    if (!start || !end || end->input_pos < start->input_pos) return here_;
    const auto in_source = [&](std::size_t offset) {
      const auto fillings = std::ranges::upper_bound(filling_ends_, offset) - filling_ends_.begin();
      return std::min(offset - (static_cast<std::size_t>(fillings) * filling.size()),
                      here_.source->text().size());
    };
    const std::size_t end_offset = in_source(end->input_pos);
    const std::size_t offset = std::min(in_source(start->input_pos), end_offset);
    return {here_.source, offset, end_offset - offset};
  }

  [[noreturn]] void report_syntax_error() const {
    void* position = nullptr;
    const fy_diag_error* error = fy_diag_errors_iterate(diag_.get(), &position);
    if (!error) ir::fail(here_, "this is not valid YAML");
    refuse_yaml(span_of(error->fyt), ir::printable(error->msg));
  }

  void take(const fy_event& event) {
    switch (event.type) {
      case FYET_MAPPING_START:
        open(Tree::Kind::map, event.mapping_start.mapping_start, event.mapping_start.anchor);
        break;
      case FYET_SEQUENCE_START:
        open(Tree::Kind::list, event.sequence_start.sequence_start, event.sequence_start.anchor);
        break;
      case FYET_MAPPING_END:
      case FYET_SEQUENCE_END: close(); break;
      case FYET_SCALAR: scalar(event.scalar); break;
      case FYET_ALIAS: alias(event.alias.anchor); break;
      default: break;
    }
  }

  void require_depth(std::size_t depth) const {
    if (depth > limits::nesting) refuse_nesting(here_);
  }

  void open(Tree::Kind kind, fy_token* start, fy_token* anchor) {
    here_ = span_of(start);
    require_depth(open_.size() + 1);
    open_.push_back({{kind, false, {}, here_}, std::string(token_text(anchor))});
  }

  void close() {
    Open done = std::move(open_.back());
    open_.pop_back();
    if (!done.tree.children.empty()) done.tree.span = done.tree.children.front().span;
    merge_members(done.tree);
    place(std::move(done.tree), done.anchor);
  }

  /// Dropping any tag but YAML's own would change the value: the expression `! x` would become `x`.
  void refuse_foreign(fy_token* tag) const {
    if (tag && !token_text(tag).starts_with("tag:yaml.org,"))
      ir::fail(span_of(tag),
               "'!' starts a YAML tag here, and tags are not supported; put the value in quotes");
  }

  std::string scalar_text(fy_token* token) const {
    switch (token ? fy_token_scalar_style(token) : FYSS_PLAIN) {
      case FYSS_SINGLE_QUOTED: return quoted_yaml_scalar(span_of(token).text(), '\'');
      case FYSS_DOUBLE_QUOTED: return quoted_yaml_scalar(span_of(token).text(), '"');
      case FYSS_LITERAL: return block_yaml_scalar(span_of(token), '|');
      case FYSS_FOLDED: return block_yaml_scalar(span_of(token), '>');
      default: return std::string(token_text(token));
    }
  }

  void scalar(const fy_event_scalar_data& data) {
    refuse_foreign(data.tag);
    Tree tree{Tree::Kind::scalar, data.value && fy_token_scalar_style(data.value) != FYSS_PLAIN,
              scalar_text(data.value)};
    if (tree.quoted || !tree.text.empty()) here_ = span_of(data.value);
    tree.span = here_;
    const std::string& text = tree.text;
    const std::string_view tag = token_text(data.tag);
    const bool is_text = tag.ends_with(":str") || (tree.quoted && !tag.ends_with(":null"));
    if (!is_text && (text.empty() || text == "~" || text == "null" || text == "Null" || text == "NULL"))
      tree.kind = Tree::Kind::null;
    place(std::move(tree), std::string(token_text(data.anchor)));
  }

  void alias(fy_token* name) {
    here_ = span_of(name);
    if (!anchors_.first_alias.source) anchors_.first_alias = here_;
    const auto found = anchors_.values.find(std::string(token_text(name)));
    if (found == anchors_.values.end())
      ir::fail(here_, "there is no anchor {} before this alias", ir::quote(token_text(name)));
    require_depth(open_.size() + count_copy(found->second).depth);
    place(found->second, {});
  }

  Bulk count_copy(const Tree& tree) {
    const Bulk bulk = bulk_of(tree);
    anchors_.copied += bulk.values;
    if (anchors_.copied > limits::aliased_values) {
      ir::fail(here_, "anchors and aliases stand for more than the limit of {} values",
               limits::aliased_values);
    }
    return bulk;
  }

  void place(Tree tree, const std::string& anchor) {
    if (!anchor.empty()) {
      count_copy(tree);
      anchors_.values.insert_or_assign(anchor, tree);
    }
    if (!open_.empty()) {
      open_.back().tree.children.push_back(std::move(tree));
    } else if (tree.kind != Tree::Kind::null) {
      if (document_.kind != Tree::Kind::null) ir::fail(tree.span, "a file may hold only one YAML document");
      document_ = std::move(tree);
    }
  }

  std::unique_ptr<fy_diag, decltype(&fy_diag_destroy)> diag_{nullptr, &fy_diag_destroy};
  std::unique_ptr<fy_parser, decltype(&fy_parser_destroy)> parser_{nullptr, &fy_parser_destroy};
  ir::Span here_;
  std::span<const std::size_t> filling_ends_;
  std::vector<Open> open_;
  YamlAnchors& anchors_;
  Tree document_;
};

}  // namespace

void refuse_yaml(const ir::Span& span, std::string_view fault) {
  ir::Error error(ir::Fault::deck, span, fmt::format("this is not valid YAML: {}", fault));
  const std::size_t at = span.source ? span.source->text().find(ir::no_break_space) : std::string_view::npos;
  if (at != std::string_view::npos) {
    error.note({span.source, at, ir::no_break_space.size()},
               "this is a no-break space, which YAML takes as a letter; write a plain blank");
  }
  throw ir::Error(error);
}

Tree parse_yaml(const ir::SourcePtr& source, YamlAnchors& anchors) {
  require_modest_bulk(source);
  try {
    return YamlBuilder(source, source->text(), {}, anchors).build();
  } catch (const ir::Error&) {
    const FilledText filled = with_empty_items_filled(source->text());
    if (filled.ends.empty()) throw;
    return YamlBuilder(source, filled.text, filled.ends, anchors).build();
  }
}

Tree parse_yaml(const ir::SourcePtr& source) {
  YamlAnchors anchors;
  return parse_yaml(source, anchors);
}

}  // namespace deckfn::frontend
