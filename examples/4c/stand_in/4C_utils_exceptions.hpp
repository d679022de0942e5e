// This folder stands in for the part of 4C that deckfn/4c.hpp uses. It has 4C's names, and none of its code.
#pragma once

#include <stdexcept>

namespace FourC::Core {

class Exception : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace FourC::Core

/// 4C's takes any format. The adapter passes only "{}".
#define FOUR_C_THROW(format, text) throw Core::Exception(text)
