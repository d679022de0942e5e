#include "codegen/llvm/jit.h"

#include <llvm/Config/llvm-config.h>
#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>

#include <mutex>
#include <optional>

#include "codegen/llvm/announcement.h"
#include "codegen/llvm/backend.h"
#include "codegen/llvm/code_memory.h"
#include "codegen/program.h"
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

/// Notes where the routines and the unwind information of the last object have landed.
class LinkObserver final : public orc::ObjectLinkingLayer::Plugin {
 public:
  explicit LinkObserver(LinkedCode& last) : last_(last) {}

  void modifyPassConfig(orc::MaterializationResponsibility& /*unit*/, llvm::jitlink::LinkGraph& /*graph*/,
                        llvm::jitlink::PassConfiguration& passes) override {
    // The names of private routines would be dropped.
    passes.PrePrunePasses.emplace_back(llvm::jitlink::markAllSymbolsLive);
    passes.PostFixupPasses.emplace_back([this](llvm::jitlink::LinkGraph& graph) {
      note(graph);
      return llvm::Error::success();
    });
  }
  llvm::Error notifyFailed(orc::MaterializationResponsibility& /*unit*/) override {
    return llvm::Error::success();
  }
  llvm::Error notifyRemovingResources(orc::JITDylib& /*library*/, orc::ResourceKey /*key*/) override {
    return llvm::Error::success();
  }
  void notifyTransferringResources(orc::JITDylib& /*library*/, orc::ResourceKey /*to*/,
                                   orc::ResourceKey /*from*/) override {}

 private:
  void note(llvm::jitlink::LinkGraph& graph) {
    last_ = {};
    for (const llvm::jitlink::Symbol* symbol : graph.defined_symbols()) {
      if (!symbol->isCallable() || !symbol->hasName()) continue;
#if LLVM_VERSION_MAJOR >= 20
      const llvm::StringRef name = *symbol->getName();
#else
      const llvm::StringRef name = symbol->getName();
#endif
      last_.routines.push_back({name.str(), symbol->getAddress().getValue(), symbol->getSize()});
    }
    if (const llvm::jitlink::Section* section = graph.findSectionByName(".eh_frame")) {
      const llvm::jitlink::SectionRange frames(*section);
      last_.frames = {frames.getStart().toPtr<const char*>(), frames.getSize()};
    }
  }

  LinkedCode& last_;
};

/// One ORC session for the process. Each object gets a library of its own, so that it can be freed alone.
class Session {
 public:
  LoadedCode load(std::string_view object, const std::string& symbol, const Label& label) {
    const auto no_fork = ir::hold_off_forks();
    // Declared first, so that after a failure the library is removed once the lock is free.
    std::shared_ptr<orc::JITDylib> library;
    const std::scoped_lock lock(mutex_);
    try {
      if (!jit_) start();
      return {link(object, symbol, label, library), library};
    } catch (const ir::Error&) {
      throw;
    } catch (...) {
      abandon();
      throw;
    }
  }

 private:
  void* link(std::string_view object, const std::string& symbol, const Label& label,
             std::shared_ptr<orc::JITDylib>& library) {
    orc::ExecutionSession& session = jit_->getExecutionSession();
    orc::JITDylib* created = &session.createBareJITDylib("kernel" + std::to_string(++loaded_));
    const auto owner = std::make_shared<Removal>(*this);
    library = {owner, created};
    owner->library = created;
    created->addToLinkOrder(jit_->getMainJITDylib());
    require_success(jit_->addObjectFile(*created, llvm::MemoryBuffer::getMemBufferCopy(object)));
    auto found = jit_->lookup(*created, symbol);
    if (!found) {
      const std::string problem = llvm::toString(found.takeError());
      if (system_forbids_new_code()) {
        ir::fail(ir::Fault::unsupported,
                 "the system forbids this process to make code; use the engine tape or auto, or a file from "
                 "'deckfn emit'");
      }
      ir::fail(ir::Fault::internal, "the JIT failed: {} {}", problem, last_problem_);
    }
    ir::ensure(!last_code_.routines.empty() && !last_code_.frames.empty(), "code has no unwind information");
    for (LinkedCode::Routine& routine : last_code_.routines)
      routine.name = routine_name(label.name, routine.name);
    owner->announcement.emplace(last_code_);
    if (label.is_for_perf) {
      profiled_.push_back(owner);
      add_to_perf_map(last_code_);
    }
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
      announcement.reset();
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
    std::optional<Announcement> announcement;
  };

  void start() {
    initialise_llvm();
    orc::LLJITBuilder builder;
    builder.setPlatformSetUp(orc::setUpInactivePlatform).setLinkProcessSymbolsByDefault(false);
    builder.setObjectLinkingLayerCreator([this](orc::ExecutionSession& session, const auto&... /*triple*/) {
      auto layer = std::make_unique<orc::ObjectLinkingLayer>(session, make_code_memory());
      layer->addPlugin(std::make_shared<LinkObserver>(last_code_));
      return llvm::Expected<std::unique_ptr<orc::ObjectLayer>>(std::move(layer));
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
  LinkedCode last_code_;
  std::vector<std::shared_ptr<const void>> profiled_;
};

}  // namespace

LoadedCode load_object(std::string_view object, const std::string& symbol, const Label& label) {
  static Session session;
  return session.load(object, symbol, label);
}

}  // namespace deckfn::codegen
