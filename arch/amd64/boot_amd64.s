#include "go_asm.h"
#include "textflag.h"

// The boot loader enters here in 32-bit mode, with its information's address in BX.
// These 32-bit instructions are encoded alike in both modes, so Go's assembler can write them.
// It would address a symbol relative to RIP, which 32-bit mode lacks, so those come from the header.
TEXT ·boot(SB), NOSPLIT|NOFRAME, $0
	MOVL 8(BX), SI // KiB of memory above the first MiB
	MOVL $const_bootTables, DI
	MOVL $(6*1024), CX
	XORL AX, AX
	CLD
	REP; STOSL

	// Map the first 4 GiB twice, at 0 and at directMap: a root, one table below it, and four
	// tables of 2 MiB pages.
	MOVL $const_bootTables, DI
	MOVL $(const_bootTables+0x1003), (DI)
	MOVL $(const_bootTables+0x1003), (256*8)(DI)
	MOVL $(const_bootTables+0x2003), 0x1000(DI)
	MOVL $(const_bootTables+0x3003), 0x1008(DI)
	MOVL $(const_bootTables+0x4003), 0x1010(DI)
	MOVL $(const_bootTables+0x5003), 0x1018(DI)
	MOVL $(const_Present|const_Writable|const_huge), AX
page:
	MOVL AX, 0x2000(DI)
	ADDL $8, DI
	ADDL $0x200000, AX
	JCC  page
	MOVL $const_gdtField, AX
	MOVL (AX), AX
	LGDT (AX)
	JMP  ·longMode(SB)

// Every CPU passes here, in 32-bit mode.
TEXT ·longMode(SB), NOSPLIT|NOFRAME, $0
	MOVL $const_kernelData, AX
	MOVW AX, SS
	MOVW AX, DS
	MOVL $0x10620, AX // FSGSBASE, OSXMMEXCPT, OSFXSR, PAE
	MOVQ AX, CR4
	MOVL $const_bootTables, AX
	MOVQ AX, CR3
	MOVL $0xc0000080, CX // EFER
	MOVL $0x101, AX // long mode, SYSCALL
	XORL DX, DX
	WRMSR
	MOVL $0x80010023, AX // paging, write protection, FPU errors, protected mode
	MOVQ AX, CR0
	MOVL $const_bootTables, SP // all CPUs push the same two words, so they can share it
	MOVL $const_enterGoField, AX
	MOVL (AX), AX
	PUSHQ $const_kernelCode
	PUSHQ AX
	RETFL

// Now in 64-bit mode: move to this CPU's stack, and call Go.
TEXT ·enterGo(SB), NOSPLIT|NOFRAME, $0
	MOVL $1, AX
	CPUID
	SHRL $24, BX // the APIC's ID, which serves as the CPU's number
	CMPL BX, $const_maxCPUs
	JLT  2(PC)
	JMP  ·Die(SB)
	MOVL $const_stacksField, AX
	MOVQ $const_directMap, R14
	ADDQ (AX), R14
	IMUL3Q $const_StackSize, BX, AX
	ADDQ AX, R14
	MOVQ R14, Stack_self(R14)
	LEAQ const_stackSlack(R14), AX
	MOVQ AX, Stack_guard(R14)
	MOVQ BX, Stack_CPU(R14)
	LEAQ (const_StackSize-16)(R14), SP
	LEAQ 8(R14), AX
	WRFSBASEQ AX
	XORL BP, BP
	MOVL SI, (SP)
	CALL ·startCPU(SB)

DATA ·gdtPointer+0(SB)/2, $(const_gdtEntries*8-1)
DATA ·gdtPointer+2(SB)/8, $·gdt(SB)
GLOBL ·gdtPointer(SB), NOPTR, $10

DATA ·entryPoints+entries_Boot(SB)/8, $·boot(SB)
DATA ·entryPoints+entries_Trap(SB)/8, $·trap(SB)
DATA ·entryPoints+entries_SystemCall(SB)/8, $·systemCall(SB)
DATA ·entryPoints+entries_Start(SB)/8, $·start(SB)
DATA ·entryPoints+entries_LongMode(SB)/8, $·longMode(SB)
DATA ·entryPoints+entries_EnterGo(SB)/8, $·enterGo(SB)
DATA ·entryPoints+entries_GDTPointer(SB)/8, $·gdtPointer(SB)
DATA ·entryPoints+entries_CopyLoop(SB)/8, $·TryCopy+15(SB)
GLOBL ·entryPoints(SB), NOPTR, $entries__size
