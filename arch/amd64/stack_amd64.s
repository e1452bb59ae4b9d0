#include "go_asm.h"
#include "textflag.h"

// The context switch. Go's callers keep nothing in registers across a call, so there is only
// the frame pointer to save.
TEXT ·switchStack(SB), NOSPLIT|NOFRAME, $0-16
	MOVQ      save+0(FP), AX
	MOVQ      to+8(FP), R14
	PUSHQ     BP
	MOVQ      SP, (AX)
	MOVQ      Stack_sp(R14), SP
	POPQ      BP
	LEAQ      8(R14), AX
	WRFSBASEQ AX
	RET

// A new thread's first switchStack returns here.
TEXT ·start(SB), NOSPLIT|NOFRAME, $0
	MOVQ ·On+Handlers_Start(SB), DX
	CALL (DX)

TEXT ·restart(SB), NOSPLIT|NOFRAME, $0
	LEAQ (const_StackSize-16)(R14), SP
	MOVQ BP, (SP)
	XORL BP, BP // backtraces end here
	JMP  ·start(SB)

TEXT ·framePointer(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ BP, ret+0(FP)
	RET
