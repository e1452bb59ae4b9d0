#include "textflag.h"

TEXT ·testAndSet(SB), NOSPLIT, $0-9
	MOVQ        w+0(FP), BX
	LOCK; BTSL  $0, (BX) // the old bit goes to the carry flag
	SETCS       ret+8(FP)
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
