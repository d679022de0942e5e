#include "codegen/llvm/jit.h"

#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>

#include <mutex>

#include "codegen/llvm/backend.h"
#include "codegen/llvm/code_memory.h"
#include "ir/math/libm.h"
#include "ir/support/diagnostic.h"
#include "ir/support/fork_guard.h"

namespace deckfn::codegen {
namespace {

namespace orc = llvm::orc;

void require_success(llvm::Error error) {
  if (error) ir::fail(ir::Fault::internal, "the JIT failed: {}", llvm::toString(std::move(error)));
}

template <class T>
T required(llvm::Expected<T> result) {
  if (!result) require_success(result.takeError());
  return std::forward<T>(*result);
}

/// One ORC session for the process. Each object gets a library of its own, so that it can be freed alone.
class Session {
 public:
  LoadedCode load(std::string_view object, const std::string& symbol) {
    const auto no_fork = ir::hold_off_forks();
    // Declared first, so that after a failure the library is removed once the lock is free.
    std::shared_ptr<orc::JITDylib> library;
    const std::scoped_lock lock(mutex_);
    try {
      if (!jit_) start();
      return {link(object, symbol, library), library};
    } catch (const ir::Error&) {
      throw;
    } catch (...) {
      abandon();
      throw;
    }
  }

  /// Never destroyed: a host may free kernels from its own exit handlers.
  static Session& instance() {
    static auto* session = new Session;
    return *session;
  }

 private:
  void* link(std::string_view object, const std::string& symbol, std::shared_ptr<orc::JITDylib>& library) {
    orc::ExecutionSession& session = jit_->getExecutionSession();
    orc::JITDylib* created = &session.createBareJITDylib("kernel" + std::to_string(++loaded_));
    const auto owner = std::make_shared<Removal>(*this);
    library = {owner, created};
    owner->library = created;
    created->addToLinkOrder(jit_->getMainJITDylib());
    require_success(jit_->addObjectFile(*created, llvm::MemoryBuffer::getMemBufferCopy(object)));
    auto found = jit_->lookup(*created, symbol);
    if (!found)
      ir::fail(ir::Fault::internal, "the JIT failed: {} {}", llvm::toString(found.takeError()),
               last_problem_);
    return found->toPtr<void*>();
  }

  /// An exception that went through ORC may have left its locks held. Its code stays, and a new one is made.
  void abandon() { jit_ = nullptr; }

  struct Removal {
    explicit Removal(Session& owner) : session(owner), jit(owner.jit_) {}
    Removal(const Removal&) = delete;
    Removal& operator=(const Removal&) = delete;
    ~Removal() {
      const auto no_fork = ir::hold_off_forks();
      const std::scoped_lock lock(session.mutex_);
      if (!library || jit != session.jit_) return;
      try {
        orc::ExecutionSession& execution = jit->getExecutionSession();
        llvm::consumeError(execution.removeJITDylib(*library));
        // Sweeping the names walks them all, so it is done only now and then.
        if (++session.removed_ % 64 == 0) execution.getSymbolStringPool()->clearDeadEntries();
      } catch (...) {
        session.abandon();
      }
    }

    Session& session;
    orc::LLJIT* jit;
    orc::JITDylib* library = nullptr;
  };

  void start() {
    initialise_llvm();
    orc::LLJITBuilder builder;
    builder.setPlatformSetUp(orc::setUpInactivePlatform).setLinkProcessSymbolsByDefault(false);
    builder.setObjectLinkingLayerCreator([](orc::ExecutionSession& session, const auto&... /*triple*/) {
      return llvm::Expected<std::unique_ptr<orc::ObjectLayer>>(
          std::make_unique<orc::ObjectLinkingLayer>(session, make_code_memory()));
    });
    jit_ = required(builder.create()).release();
    // The default reporter prints.
    jit_->getExecutionSession().setErrorReporter(
        [this](llvm::Error error) { last_problem_ = llvm::toString(std::move(error)); });
    define_libm();
  }

  void define_libm() {
    orc::SymbolMap symbols;
    for (std::size_t i = 0; i <= static_cast<std::size_t>(ir::Op::result); ++i) {
      const auto op = static_cast<ir::Op>(i);
      const ir::math::LibmFunction function = ir::math::libm_function(op);
      for (const auto address :
           {orc::ExecutorAddr::fromPtr(function.unary), orc::ExecutorAddr::fromPtr(function.binary),
            orc::ExecutorAddr::fromPtr(function.ternary)}) {
        if (address)
          symbols[jit_->mangleAndIntern(ir::info(op).name)] = {address, llvm::JITSymbolFlags::Exported};
      }
    }
    require_success(jit_->getMainJITDylib().define(orc::absoluteSymbols(std::move(symbols))));
  }

  std::mutex mutex_;
  orc::LLJIT* jit_ = nullptr;
  std::size_t loaded_ = 0;
  std::size_t removed_ = 0;
  std::string last_problem_;
};

}  // namespace

LoadedCode load_object(std::string_view object, const std::string& symbol) {
  return Session::instance().load(object, symbol);
}

}  // namespace deckfn::codegen
