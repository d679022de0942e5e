#include "codegen/llvm/host_routines.h"

#include <llvm/Support/TargetSelect.h>

#include "codegen/targets.h"
#include "ir/support/diagnostic.h"

namespace deckfn::codegen {
namespace {

/// LLVM's IR has neither cpuid nor the x87 control word. The modes are laid out as in float_modes.h.
constexpr const char* x86_host_routines = R"(
  .text
deckfn.cpu_features:
  push %rbx
)" DECKFN_READ_X86_FEATURES R"(
  pop %rbx
  ret

deckfn.call_quiet:
  stmxcsr -8(%rsp)
  mov -8(%rsp), %eax
  xor $0x1f80, %eax
  test %r8d, %eax
  jnz 1f
  jmp *%rcx
1:
  sub $8, %rsp
  and $0x3f, %eax           # the flags stay, since setting one that was clear is very slow
  or $0x1f80, %eax
  mov %eax, 4(%rsp)
  ldmxcsr 4(%rsp)
  call *%rcx
  ldmxcsr (%rsp)
  add $8, %rsp
  ret

deckfn.enter:
  stmxcsr -8(%rsp)
  fnstcw -4(%rsp)
  mov -8(%rsp), %eax
  movzwl -4(%rsp), %edi
  shl $32, %rdi
  or %rdi, %rax
  mov %rax, %rdi
  movabs $0x037f00001f80, %rsi
  mov %eax, %ecx
  and $0x3f, %ecx
  or %rcx, %rsi
  jmp 1f

deckfn.leave:
  mov %rdi, %rsi
1:                          # writes the modes in rsi, unless those in rdi are the default ones
  movabs $0x037f00001f80, %rcx
  xor %rcx, %rdi
  movabs $0x0f3f0000ffc0, %rcx
  test %rcx, %rdi
  jz 3f
  mov %rsi, -8(%rsp)
  fnstsw -16(%rsp)
  shr $32, %rsi
  not %esi
  and $0x3f, %esi
  test %si, -16(%rsp)       # an x87 flag that is set would trap as soon as it was unmasked
  jz 2f
  fnclex
2:
  ldmxcsr -8(%rsp)
  fldcw -4(%rsp)
3:
  ret
)";

}  // namespace

HostRoutines add_host_routines(llvm::Module& module) {
  static const bool lacks_assembler = llvm::InitializeNativeTargetAsmParser();
  if (lacks_assembler || module.getTargetTriple() != x86_64.triple)
    ir::fail(ir::Fault::unsupported, "symbols for Truchas or a header can be emitted only on x86-64");
  module.appendModuleInlineAsm(x86_host_routines);
  const auto declare = [&](const char* name, llvm::Type* result, llvm::ArrayRef<llvm::Type*> parameters) {
    llvm::Function* routine = llvm::Function::Create(llvm::FunctionType::get(result, parameters, false),
                                                     llvm::GlobalValue::ExternalLinkage, name, module);
    routine->setDSOLocal(true);
    return routine;
  };
  llvm::LLVMContext& context = module.getContext();
  llvm::Type* modes = llvm::Type::getInt64Ty(context);
  llvm::Type* word = llvm::Type::getInt32Ty(context);
  llvm::Type* pointer = llvm::PointerType::get(context, 0);
  return {declare("deckfn.cpu_features", modes, {}), declare("deckfn.enter", modes, {}),
          declare("deckfn.leave", llvm::Type::getVoidTy(context), {modes}),
          declare("deckfn.call_quiet", word, {pointer, pointer, pointer, pointer, word})};
}

}  // namespace deckfn::codegen
