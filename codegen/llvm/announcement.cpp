#include "codegen/llvm/announcement.h"

#include <elf.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <csignal>
#include <tuple>

#include "codegen/targets.h"
#include "ir/support/files.h"

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming,performance-no-int-to-ptr)
extern "C" {

void __register_frame_info(const void* frames, void* record);
void* __deregister_frame_info(const void* frames);
const void* _Unwind_Find_FDE(void* address, void* bases);

// A debugger stops in the function, and reads the list. Both are hidden, so a host's own JIT keeps its own.
// They are weak because LLVM 22 links in its own pair, which it does not use.
struct DebuggersList {
  enum Action : std::uint32_t { none, added, removed };  // NOLINT(performance-enum-size)

  std::uint32_t version = 1;
  Action action = none;
  deckfn::codegen::Announcement::Entry* changed = nullptr;
  deckfn::codegen::Announcement::Entry* first = nullptr;
};
[[gnu::used, gnu::weak]] DebuggersList __jit_debug_descriptor;
[[gnu::used, gnu::weak, gnu::noinline]] void __jit_debug_register_code() { asm volatile("" ::: "memory"); }
}

namespace deckfn::codegen {
namespace {

void tell_debugger(DebuggersList::Action action, Announcement::Entry& entry) {
  __jit_debug_descriptor.action = action;
  __jit_debug_descriptor.changed = &entry;
  __jit_debug_register_code();
}

/// The unwinder's list has a lock, which a handler that takes a backtrace would wait for.
template <class Work>
void without_signals(Work work) {
  sigset_t all;
  sigset_t hosts;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &hosts);
  work();
  pthread_sigmask(SIG_SETMASK, &hosts, nullptr);
}

template <class T>
void append(std::string& bytes, const T& value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

/// An ELF object with the routines' names and unwind information, at their addresses and without their code.
std::string symbol_file_of(const LinkedCode& code) {
  constexpr Elf64_Half text_section = 1;
  constexpr Elf64_Half names_section = 4;
  std::string names(1, '\0');
  const auto add_name = [&](std::string_view name) {
    const auto offset = static_cast<Elf64_Word>(names.size());
    names.append(name).push_back('\0');
    return offset;
  };
  const std::uint64_t start = std::ranges::min(code.routines, {}, &LinkedCode::Routine::address).address;
  std::uint64_t end = start;
  std::string symbols(sizeof(Elf64_Sym), '\0');
  for (const auto& [name, address, size] : code.routines) {
    append(symbols, Elf64_Sym{add_name(name), ELF64_ST_INFO(STB_GLOBAL, STT_FUNC), 0, text_section,
                              address - start, size});
    end = std::max(end, address + size);
  }

  std::array<Elf64_Shdr, names_section + 1> sections{};
  const std::size_t symbols_offset = sizeof(Elf64_Ehdr) + sizeof sections;
  const std::size_t frames_offset = symbols_offset + symbols.size();
  sections[text_section] = {
      add_name(".text"), SHT_NOBITS, SHF_ALLOC | SHF_EXECINSTR, start, 0, end - start, 0, 0, 1, 0};
  sections[2] = {add_name(".symtab"), SHT_SYMTAB,    0, 0, symbols_offset,
                 symbols.size(),      names_section, 1, 8, sizeof(Elf64_Sym)};
  sections[3] = {add_name(".eh_frame"),
                 SHT_PROGBITS,
                 SHF_ALLOC,
                 reinterpret_cast<std::uintptr_t>(code.frames.data()),
                 frames_offset,
                 code.frames.size(),
                 0,
                 0,
                 1,
                 0};
  sections[names_section] = {add_name(".strtab"), SHT_STRTAB, 0, 0, frames_offset + code.frames.size(),
                             names.size(),        0,          0, 1, 0};

  Elf64_Ehdr header{.e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
                    .e_type = ET_REL,
                    .e_machine = host_architecture->elf_machine,
                    .e_version = EV_CURRENT,
                    .e_entry = 0,
                    .e_phoff = 0,
                    .e_shoff = sizeof header,
                    .e_flags = 0,
                    .e_ehsize = sizeof header,
                    .e_phentsize = 0,
                    .e_phnum = 0,
                    .e_shentsize = sizeof(Elf64_Shdr),
                    .e_shnum = sections.size(),
                    .e_shstrndx = names_section};
  std::string file;
  append(file, header);
  append(file, sections);
  return file.append(symbols).append(code.frames).append(names);
}

}  // namespace

Announcement::Announcement(const LinkedCode& code)
    : frames_(code.frames.data()),
      symbol_file_(symbol_file_of(code)),
      entry_{__jit_debug_descriptor.first, nullptr, symbol_file_.data(), symbol_file_.size()} {
  without_signals([&] {
    __register_frame_info(frames_, record_.data());
    // The first search allocates, which a handler of a crash must not.
    std::array<std::uintptr_t, 3> bases{};
    _Unwind_Find_FDE(reinterpret_cast<void*>(code.routines.front().address), bases.data());
  });
  if (entry_.next) entry_.next->previous = &entry_;
  __jit_debug_descriptor.first = &entry_;
  tell_debugger(DebuggersList::added, entry_);
}

Announcement::~Announcement() {
  (entry_.previous ? entry_.previous->next : __jit_debug_descriptor.first) = entry_.next;
  if (entry_.next) entry_.next->previous = entry_.previous;
  tell_debugger(DebuggersList::removed, entry_);
  without_signals([&] { __deregister_frame_info(frames_); });
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming,performance-no-int-to-ptr)

void add_to_perf_map(const LinkedCode& code) {
  std::string lines;
  for (const auto& [name, address, size] : code.routines)
    lines += fmt::format("{:x} {:x} {}\n", address, size, name);
  // Any user can foresee the path, so it must not be a link or another's file.
  const ir::Descriptor map(open(fmt::format("/tmp/perf-{}.map", getpid()).c_str(),
                                O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0600));
  struct stat status{};
  if (fstat(map.number(), &status) == 0 && status.st_uid == geteuid())
    std::ignore = ir::write_all(map, lines);
}

}  // namespace deckfn::codegen
