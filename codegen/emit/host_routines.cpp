#include "codegen/emit/host_routines.h"

#include <llvm/Support/TargetSelect.h>
#include <llvm/TargetParser/Triple.h>

#include "ir/diagnostic.h"

namespace deckfn::codegen {
namespace {

/// LLVM's IR has neither cpuid nor the x87 control word. The modes are laid out as in float_modes.h.
constexpr const char* x86_host_routines = R"(
  .text
deckfn.best_isa:
  push %rbx
  xor %esi, %esi
  xor %eax, %eax
  cpuid
  cmp $7, %eax
  jb 1f
  mov $1, %eax
  cpuid
  not %ecx
  test $0x18001000, %ecx    # AVX, OSXSAVE and FMA
  jnz 1f
  xor %ecx, %ecx
  xgetbv
  mov %eax, %edi
  not %edi
  mov $7, %eax
  cpuid
  not %ebx
  test $0x06, %edi          # the system saves the 256-bit registers
  jnz 1f
  test $0x20, %ebx          # AVX2
  jnz 1f
  inc %esi
  test $0xe0, %edi          # and the 512-bit ones
  jnz 1f
  test $0xc0030000, %ebx    # AVX-512 VL, BW, DQ and F
  jnz 1f
  inc %esi
1:
  mov %esi, %eax
  pop %rbx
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
  if (lacks_assembler || llvm::Triple(module.getTargetTriple()).getArch() != llvm::Triple::x86_64)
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
  return {declare("deckfn.best_isa", llvm::Type::getInt32Ty(context), {}), declare("deckfn.enter", modes, {}),
          declare("deckfn.leave", llvm::Type::getVoidTy(context), {modes})};
}

}  // namespace deckfn::codegen
