package amd64

// The 16550 UART, and QEMU's debug console: a port that takes bytes and is never busy.
const (
	uartData       = 0x3f8
	uartInterrupts = 0x3f9
	uartStatus     = 0x3fd
	uartPin        = 4
	debugPort      = 0xe9
)

// StartSerial turns on the SerialInput interrupt. The UART's FIFO stays off: turning it on would
// throw away what has been typed already.
func StartSerial() {
	route(uartPin, uint32(SerialInput))
	out8(uartInterrupts, 1)
}

// ReadSerial returns the next byte of input, if there is one.
func ReadSerial() (b byte, ok bool) {
	if in8(uartStatus)&0x01 == 0 {
		return 0, false
	}
	return in8(uartData), true
}

// WriteSerial sends b once the UART has room.
func WriteSerial(b byte) {
	for in8(uartStatus)&0x20 == 0 {
	}
	out8(uartData, b)
}

// HasDebugPort reports whether WriteDebugPort goes anywhere.
func HasDebugPort() bool { return in8(debugPort) == debugPort }

// WriteDebugPort sends b. It takes the same instructions however slow the reader is,
// which a repeatable run needs.
func WriteDebugPort(b byte) { out8(debugPort, b) }
