/* Where an instruction that building/assembly.py has replaced ends up.
 *
 * The code around it expects no call, so `availkit_detour` keeps every register and flag. Its
 * caller has left a struct detour on the stack.
 */
#include "runtime.h"

void availkit_detoured(struct detour *detour, void *place) {
    int operation = detour->operation % IN_SINGLE, is_single = detour->operation >= IN_SINGLE;
    int takes_floats = is_single && operation != NARROW;
    double first = takes_floats ? detour->first.as_float : detour->first.as_double;
    double second = takes_floats ? detour->second.as_float : detour->second.as_double;
    if (operation >= EXTREME) return watch_instruction(operation, first, second, place);
    double result = nudged_operation(operation, first, second, is_single);
    if (is_single && operation != WIDEN) detour->first.as_float = result;
    else detour->first.as_double = result;
}

#define SIXTEEN "0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15"
#if defined(__linux__) && defined(__x86_64__)
#define EACH_VECTOR(line) ".irp n," SIXTEEN "\n" line "\n.endr\n"
__asm__(
    ".pushsection .text\n.globl availkit_detour\navailkit_detour:\n"
    "pushq %rbp\nmovq %rsp, %rbp\n"
    ".irp r,rax,rcx,rdx,rsi,rdi,r8,r9,r10,r11\npushq %\\r\n.endr\n"
    "lahf\nseto %al\npushq %rax\n"
    "subq $256, %rsp\nandq $-16, %rsp\n"
    EACH_VECTOR("movaps %xmm\\n, 16*\\n(%rsp)")
    "leaq 16(%rbp), %rdi\nmovq 8(%rbp), %rsi\ncall availkit_detoured\n"
    EACH_VECTOR("movaps 16*\\n(%rsp), %xmm\\n")
    "leaq -80(%rbp), %rsp\n"
    "popq %rax\naddb $127, %al\nsahf\n"
    ".irp r,r11,r10,r9,r8,rdi,rsi,rdx,rcx,rax\npopq %\\r\n.endr\n"
    "popq %rbp\nret\n.popsection\n");
#elif defined(__linux__) && defined(__aarch64__)
#define EACH_REGISTER(move)                                                                       \
    ".irp n," SIXTEEN ",16,17,18,30\n" move " x\\n, [sp, 8*\\n]\n.endr\n"                         \
    ".irp n," SIXTEEN ",16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31\n"                        \
    move " q\\n, [sp, 256+16*\\n]\n.endr\n"
__asm__(
    ".pushsection .text\n.align 2\n.globl availkit_detour\navailkit_detour:\n"
    "sub sp, sp, 768\n" EACH_REGISTER("str")
    "mrs x0, nzcv\nstr x0, [sp, 248]\n"
    "add x0, sp, 768\nmov x1, x30\nbl availkit_detoured\n"
    "ldr x0, [sp, 248]\nmsr nzcv, x0\n"
    EACH_REGISTER("ldr") "add sp, sp, 768\nret\n.popsection\n");
#endif
