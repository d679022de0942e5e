#include "codegen/llvm/code_memory.h"

#include <llvm/Config/llvm-config.h>
#include <llvm/ExecutionEngine/Orc/MapperJITLinkMemoryManager.h>
#include <llvm/Support/Memory.h>
#include <sys/mman.h>
#include <unistd.h>

#include <map>

namespace deckfn::codegen {
namespace {

constexpr std::size_t reservation_size = std::size_t{4} << 20;

llvm::Error last_system_error() { return llvm::errorCodeToError({errno, std::generic_category()}); }

/// The session's lock guards it. A page is writable only while its object is linked.
class CodeMapper final : public llvm::orc::MemoryMapper {
 public:
  unsigned getPageSize() override { return static_cast<unsigned>(getpagesize()); }

  void reserve(std::size_t size, OnReservedFunction done) override {
    void* start =
        mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED) return done(last_system_error());
    // Linux joins the parts of a mapping again only if it had been written to before it was split.
    *static_cast<volatile char*>(start) = 0;
    if (mprotect(start, size, PROT_READ | PROT_EXEC) != 0) {
      llvm::Error error = last_system_error();
      munmap(start, size);
      return done(std::move(error));
    }
    done(llvm::orc::ExecutorAddrRange(llvm::orc::ExecutorAddr::fromPtr(start), size));
  }

#if LLVM_VERSION_MAJOR >= 22
  char* prepare(llvm::jitlink::LinkGraph& /*graph*/, llvm::orc::ExecutorAddr address,
                std::size_t size) override {
#else
  char* prepare(llvm::orc::ExecutorAddr address, std::size_t size) override {
#endif
    if (mprotect(address.toPtr<void*>(), size, PROT_READ | PROT_WRITE) != 0) throw std::bad_alloc();
    return address.toPtr<char*>();
  }

  void initialize(AllocInfo& info, OnInitializedFunction done) override {
    std::size_t size = 0;
    for (const AllocInfo::SegInfo& segment : info.Segments)
      size = std::max(size, segment.Offset + segment.ContentSize);
    if (mprotect(info.MappingBase.toPtr<void*>(), size, PROT_READ | PROT_EXEC) != 0)
      return done(last_system_error());
    llvm::sys::Memory::InvalidateInstructionCache(info.MappingBase.toPtr<void*>(), size);
    sizes_[info.MappingBase] = size;
    done(info.MappingBase);
  }

  void deinitialize(llvm::ArrayRef<llvm::orc::ExecutorAddr> starts, OnDeinitializedFunction done) override {
    for (const llvm::orc::ExecutorAddr start : starts) {
      madvise(start.toPtr<void*>(), sizes_[start], MADV_DONTNEED);
      sizes_.erase(start);
    }
    done(llvm::Error::success());
  }

  /// The session never ends, and reuses what it has reserved.
  void release(llvm::ArrayRef<llvm::orc::ExecutorAddr>, OnReleasedFunction done) override {
    done(llvm::Error::success());
  }

 private:
  std::map<llvm::orc::ExecutorAddr, std::size_t> sizes_;
};

}  // namespace

std::unique_ptr<llvm::jitlink::JITLinkMemoryManager> make_code_memory() {
  return std::make_unique<llvm::orc::MapperJITLinkMemoryManager>(reservation_size,
                                                                 std::make_unique<CodeMapper>());
}

bool system_forbids_new_code() {
  void* page = mmap(nullptr, 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (page == MAP_FAILED) return false;
  const bool forbids = mprotect(page, 1, PROT_READ | PROT_EXEC) != 0 && (errno == EACCES || errno == EPERM);
  munmap(page, 1);
  return forbids;
}

}  // namespace deckfn::codegen
