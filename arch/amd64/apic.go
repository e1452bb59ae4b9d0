package amd64

// The local APIC's registers (Intel SDM volume 3, table 11-1), and the I/O APIC's.
const (
	apicEOI         = 0xfee000b0
	apicSpurious    = 0xfee000f0
	apicCommand     = 0xfee00300
	apicDestination = 0xfee00310
	apicTimer       = 0xfee00320
	apicLegacyLine  = 0xfee00350
	apicTimerStart  = 0xfee00380
	apicTimerNow    = 0xfee00390
	apicTimerDivide = 0xfee003e0
	ioapicSelect    = 0xfec00000
	ioapicData      = 0xfec00010
)

// Bits of a command, or of an interrupt's route.
const (
	deliverNMI     = 0x400
	deliverInit    = 0x4500
	deliverStartup = 0x4600
	masked         = 1 << 16
	toAll          = 2 << 18
	toOthers       = 3 << 18
)

func readRegister(address uintptr) uint32 { return Physical[Word](address).Load() }

//go:noinline
func writeRegister(address uintptr, value uint32) { *Physical[uint32](address) = value }

func startAPIC() {
	const enable, divideBy1 = 0x100, 0xb
	out8(0x21, 0xff) // silence the old 8259 controller, if there is one
	writeRegister(apicSpurious, enable|uint32(Spurious))
	writeRegister(apicLegacyLine, masked)
	writeRegister(apicTimerDivide, divideBy1)
	writeRegister(apicTimer, uint32(TimerTick))
}

// EndInterrupt lets the APIC deliver the next one.
func EndInterrupt() { writeRegister(apicEOI, 0) }

func sendIPI(cpu int, command uint32) {
	if command&toAll == 0 {
		writeRegister(apicDestination, uint32(cpu)<<24)
	}
	writeRegister(apicCommand, command)
}

// KickCPU interrupts a CPU, which may be the caller's. Interrupts must be off.
func KickCPU(cpu int) { sendIPI(cpu, uint32(Kick)) }

// KickAll interrupts every CPU. Even an NMI's handler may call it.
func KickAll() { sendIPI(0, toAll|uint32(Kick)) }

// NMIOthers interrupts the other CPUs, even those with interrupts off.
func NMIOthers() { sendIPI(0, toOthers|deliverNMI) }

// route sends a device's interrupts to every CPU, since any one of them may be stuck.
func route(pin, how uint32) {
	writeRegister(ioapicSelect, 0x11+2*pin)
	writeRegister(ioapicData, 0xff<<24)
	writeRegister(ioapicSelect, 0x10+2*pin)
	writeRegister(ioapicData, how)
}
