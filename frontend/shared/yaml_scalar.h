#pragma once

#include <string>

#include "ir/support/source.h"

/// The values of YAML's quoted and block scalars, from their text as libfyaml has found and checked it.
/// Its own decoding (0.7.12) loses characters after `''''` and gives stray bytes after some line breaks.
namespace deckfn::frontend {

/// `content` stands between two of `quote`.
[[nodiscard]] std::string quoted_yaml_scalar(std::string_view content, char quote);

/// `content` is the lines below the header, whose `style` is `|` or `>`.
[[nodiscard]] std::string block_yaml_scalar(const ir::Span& content, char style);

}  // namespace deckfn::frontend
