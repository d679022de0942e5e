#pragma once

#include "frontend/coreform/julia/machine.h"

/// Joining, indexing and broadcasting.
namespace deckfn::frontend::julia {

/// `vcat` and `hcat`.
[[nodiscard]] Value join_down(Machine& machine, std::span<const Value> parts);
[[nodiscard]] Value join_across(Machine& machine, std::span<const Value> parts);

/// What `end` means as index number `which`, from 0, of `count`.
[[nodiscard]] std::size_t last_index(const Value& collection, std::size_t which, std::size_t count);
[[nodiscard]] Value read_at(Machine& machine, const Value& collection, std::span<const Value> indices);
/// The same, but sharing the storage.
[[nodiscard]] Value view_at(Machine& machine, const Value& collection, std::span<const Value> indices);
/// Whether `index` is a static number before or after all the elements.
[[nodiscard]] bool is_past_end(const Value& collection, const Value& index);
/// With `stretch`, as `.=` does it.
void write_at(Machine& machine, const Value& array, std::span<const Value> indices, const Value& value,
              bool stretch);
/// `array .= value`.
void write_all(Machine& machine, const Value& array, const Value& value);

[[nodiscard]] Value filled(Machine& machine, const Shape& shape, const Value& item);
/// A new array with the shape and the elements of `collection`.
[[nodiscard]] Value copied(Machine& machine, const Value& collection);
/// A collection of the kind and shape of `model`.
[[nodiscard]] Value shaped_like(Machine& machine, const Value& model, Values items);

/// Of a named tuple or a package.
[[nodiscard]] Value field_of(const Value& tuple, const std::string& name);

/// `function.(arguments)`.
[[nodiscard]] Value broadcast(Machine& machine, const Value& function, const Arguments& arguments);

}  // namespace deckfn::frontend::julia
