#include "codegen/llvm/host_routines.h"

namespace deckfn::codegen {
namespace {

/// Each routine has a name and unwind information, as compiled ones have.
constexpr const char* routine_macros = R"(
.macro begin name
  .globl \name
  .protected \name
  .type \name, %function
\name:
  .cfi_startproc
.endm
.macro finish name
  .cfi_endproc
  .size \name, . - \name
.endm
)";

/// LLVM's IR has neither cpuid nor the x87 control word. The modes are laid out as in float_modes.h.
constexpr const char* x86_host_routines = R"(
  .text
begin deckfn.cpu_features
  push %rbx
  .cfi_def_cfa_offset 16
  .cfi_offset %rbx, -16
)" DECKFN_READ_X86_FEATURES R"(
  pop %rbx
  .cfi_def_cfa_offset 8
  ret
finish deckfn.cpu_features

begin deckfn.call_quiet
  stmxcsr -8(%rsp)
  mov -8(%rsp), %eax
  xor $0x1f80, %eax
  test %r8d, %eax
  jnz 1f
  jmp *%rcx
1:
  sub $8, %rsp
  .cfi_def_cfa_offset 16
  and $0x3f, %eax           # the flags stay, since setting one that was clear is very slow
  or $0x1f80, %eax
  mov %eax, 4(%rsp)
  ldmxcsr 4(%rsp)
  call *%rcx
  ldmxcsr (%rsp)
  add $8, %rsp
  .cfi_def_cfa_offset 8
  ret
finish deckfn.call_quiet

begin deckfn.enter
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
finish deckfn.enter

begin deckfn.leave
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
finish deckfn.leave
)";

/// NEON is part of every CPU, and all modes are in FPCR, whose default is 0.
constexpr const char* arm_host_routines = R"(
  .text
  .p2align 2
begin deckfn.cpu_features
  mov x0, #0
  ret
finish deckfn.cpu_features

begin deckfn.call_quiet
  mrs x4, fpcr
  mov x16, x3
  cbnz x4, 1f
  br x16
1:
  stp x4, x30, [sp, #-16]!
  .cfi_def_cfa_offset 16
  .cfi_offset x30, -8
  msr fpcr, xzr
  blr x16
  ldp x4, x30, [sp], #16
  .cfi_def_cfa_offset 0
  .cfi_restore x30
  msr fpcr, x4
  ret
finish deckfn.call_quiet

begin deckfn.enter
  mrs x0, fpcr
  cbz x0, 1f
  msr fpcr, xzr
1:
  ret
finish deckfn.enter

begin deckfn.leave
  cbz x0, 1f
  msr fpcr, x0
1:
  ret
finish deckfn.leave
)";

}  // namespace

HostRoutines add_host_routines(llvm::Module& module, const Architecture& architecture) {
  module.appendModuleInlineAsm(routine_macros);
  module.appendModuleInlineAsm(&architecture == &x86_64 ? x86_host_routines : arm_host_routines);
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
