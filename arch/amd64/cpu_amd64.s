#include "textflag.h"

TEXT ·Die(SB), NOSPLIT, $0
again:
	CLI
	HLT
	JMP again

TEXT ·Halt(SB), NOSPLIT, $0
	STI // takes effect after the next instruction
	HLT
	RET

TEXT ·loadTables(SB), NOSPLIT, $0-10
	MOVQ idt+0(FP), AX
	LIDT (AX)
	MOVW tss+8(FP), AX
	LTR  AX
	RET

TEXT ·writeMSR(SB), NOSPLIT, $0-16
	MOVL number+0(FP), CX
	MOVQ value+8(FP), AX
	MOVQ AX, DX
	SHRQ $32, DX
	WRMSR
	RET

TEXT ·writeCR3(SB), NOSPLIT, $0-8
	MOVQ root+0(FP), AX
	MOVQ AX, CR3
	RET

TEXT ·readTSC(SB), NOSPLIT, $0-8
	RDTSC
	SHLQ $32, DX
	ORQ  DX, AX
	MOVQ AX, ret+0(FP)
	RET

TEXT ·in8(SB), NOSPLIT, $0-9
	MOVW port+0(FP), DX
	INB
	MOVB AX, ret+8(FP)
	RET

TEXT ·out8(SB), NOSPLIT, $0-3
	MOVW port+0(FP), DX
	MOVB value+2(FP), AX
	OUTB
	RET

TEXT ·out16(SB), NOSPLIT, $0-4
	MOVW port+0(FP), DX
	MOVW value+2(FP), AX
	OUTW
	RET
