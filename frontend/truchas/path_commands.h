#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "frontend/truchas/namelist.h"

namespace deckfn::frontend::truchas {

/// One command of a toolpath, in the units that it was written in.
struct PathCommand {
  enum class Kind : std::uint8_t { dwell, move, set_flags, clear_flags };

  Kind kind = Kind::dwell;
  double dwell_time = 0;
  Triple displacement = {};
  double speed = 0;
  /// Both 0 for a move at constant speed.
  double acceleration = 0;
  double deceleration = 0;
  /// Bit n stands for flag n.
  std::uint32_t flags = 0;
};

/// The JSON of a toolpath's commands.
struct PathText {
  std::string_view text;
  bool allows_comments = false;
  /// Where a stretch of `text` stands in its file.
  std::function<ir::Span(std::size_t offset, std::size_t length)> locate;
};

/// Hands over each command as it is read, so that a long path needs no tree. An error that `take` throws
/// without a place gets the command's.
void read_commands(const PathText& path, const std::function<void(const PathCommand&)>& take);

}  // namespace deckfn::frontend::truchas
