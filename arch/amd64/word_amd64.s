#include "textflag.h"

TEXT ·load(SB), NOSPLIT, $0-12
	MOVQ w+0(FP), BX
	MOVL (BX), AX
	MOVL AX, ret+8(FP)
	RET

TEXT ·store(SB), NOSPLIT, $0-12
	MOVQ w+0(FP), BX
	MOVL v+8(FP), AX
	MOVL AX, (BX)
	RET

TEXT ·testAndSet(SB), NOSPLIT, $0-9
	MOVQ        w+0(FP), BX
	LOCK; BTSL  $0, (BX) // the old bit goes to the carry flag
	SETCS       ret+8(FP)
	RET

TEXT ·swap(SB), NOSPLIT, $0-20
	MOVQ  w+0(FP), BX
	MOVL  v+8(FP), AX
	XCHGL AX, (BX) // locked even without the prefix
	MOVL  AX, ret+16(FP)
	RET

TEXT ·compareAndSwap(SB), NOSPLIT, $0-17
	MOVQ           w+0(FP), BX
	MOVL           old+8(FP), AX
	MOVL           new+12(FP), CX
	LOCK; CMPXCHGL CX, (BX)
	SETEQ          ret+16(FP)
	RET

TEXT ·fetchAndAdd(SB), NOSPLIT, $0-20
	MOVQ        w+0(FP), BX
	MOVL        d+8(FP), AX
	LOCK; XADDL AX, (BX)
	MOVL        AX, ret+16(FP)
	RET

TEXT ·Fence(SB), NOSPLIT, $0
	MFENCE
	RET

TEXT ·Relax(SB), NOSPLIT, $0
	PAUSE
	RET

TEXT ·InterruptsOn(SB), NOSPLIT, $0-1
	PUSHFQ
	POPQ  AX
	BTL   $9, AX // the interrupt flag
	SETCS ret+0(FP)
	RET

TEXT ·cli(SB), NOSPLIT, $0-1
	PUSHFQ
	CLI
	POPQ  AX
	BTL   $9, AX
	SETCS wereOn+0(FP)
	RET

TEXT ·sti(SB), NOSPLIT, $0
	STI
	RET
