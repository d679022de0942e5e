#pragma once

#include <array>
#include <string_view>

namespace deckfn::frontend::julia {

/// What `using` and `import` may name: Julia's standard library, and two packages that deckfn has parts of.
inline constexpr auto known_packages = std::to_array<std::string_view>({"ArgTools",
                                                                        "Artifacts",
                                                                        "Base",
                                                                        "Base64",
                                                                        "CRC32c",
                                                                        "Core",
                                                                        "Dates",
                                                                        "DelimitedFiles",
                                                                        "Distributed",
                                                                        "Downloads",
                                                                        "FileWatching",
                                                                        "Future",
                                                                        "InteractiveUtils",
                                                                        "JuliaSyntaxHighlighting",
                                                                        "LazyArtifacts",
                                                                        "LibCURL",
                                                                        "LibGit2",
                                                                        "Libdl",
                                                                        "LinearAlgebra",
                                                                        "Logging",
                                                                        "Markdown",
                                                                        "Mmap",
                                                                        "NetworkOptions",
                                                                        "Pkg",
                                                                        "Printf",
                                                                        "Profile",
                                                                        "REPL",
                                                                        "Random",
                                                                        "SHA",
                                                                        "Serialization",
                                                                        "SharedArrays",
                                                                        "Sockets",
                                                                        "SparseArrays",
                                                                        "SpecialFunctions",
                                                                        "StaticArrays",
                                                                        "Statistics",
                                                                        "StyledStrings",
                                                                        "SuiteSparse",
                                                                        "TOML",
                                                                        "Tar",
                                                                        "Test",
                                                                        "UUIDs",
                                                                        "Unicode"});

}  // namespace deckfn::frontend::julia
