package qemu

import (
	"bufio"
	"io"
	"sync"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"turnstile/abi"
)

// quitKey, Ctrl-\, is the way out of a machine that no longer listens.
const quitKey = '\\' - '@'

// input is the serial port's receiving end.
type input struct {
	to   io.Writer
	quit chan struct{} // closed when quitKey is typed
	turn sync.Mutex    // keeps an escape with its byte
}

func (in *input) send(bytes ...byte) bool {
	in.turn.Lock()
	defer in.turn.Unlock()
	_, err := in.to.Write(bytes)
	return err == nil
}

// connect starts to pass on m's keys. It returns what to call when the program first reads.
func (in *input) connect(m Machine) (onRead func()) {
	if m.Seed != nil {
		return func() {} // input would arrive at a different moment in each run, so the kernel has none
	} else if m.Keys != nil {
		go func() { in.forward(withoutMark(m.Keys), func(b byte) bool { return b == abi.Escape }) }()
		return func() {}
	}
	return sync.OnceFunc(func() {
		go in.forward(m.Stdin, func(b byte) bool { return b == abi.Escape || b < ' ' })
	})
}

// forward sends all of from, which may be nil, and then says that the input has ended.
func (in *input) forward(from io.Reader, needsEscape func(byte) bool) {
	buffer := make([]byte, 256)
	for from != nil {
		n, err := from.Read(buffer)
		var escaped []byte
		for _, b := range buffer[:n] {
			if needsEscape(b) {
				escaped = append(escaped, abi.Escape)
			} else if b == quitKey {
				close(in.quit)
				return
			}
			escaped = append(escaped, b)
		}
		if !in.send(escaped...) || err != nil {
			break
		}
	}
	in.send(abi.Escape, abi.EndOfInput)
}

// withoutMark decodes a script that starts with a byte-order mark. It waits for one byte only,
// which may be all that a person has typed.
func withoutMark(keys io.Reader) io.Reader {
	r := bufio.NewReader(keys)
	if first, _ := r.Peek(1); len(first) == 1 && first[0] >= 0xef {
		return transform.NewReader(r, unicode.BOMOverride(transform.Nop))
	}
	return r
}
