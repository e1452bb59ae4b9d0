package qemu

import (
	"bytes"
	"os"
	"os/exec"
	"runtime"
	"sync"

	uroot "github.com/u-root/u-root/pkg/qemu"
)

// process is a running QEMU.
type process struct {
	ended chan struct{}
	said  bytes.Buffer // its own messages; read them after stop
	// stop kills QEMU if it has not ended, and waits until it has.
	stop func()
}

func (p *process) Write(text []byte) (int, error) { return p.said.Write(text) }

func (p *process) Close() error {
	close(p.ended)
	return nil
}

// start starts QEMU with the given kernel and further arguments.
func start(kernel string, args []string) (*process, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return nil, errMissing(os.Geteuid() == 0)
	}
	p := &process{ended: make(chan struct{})}
	options := &uroot.Options{QEMUPath: path, Kernel: kernel, SerialOutput: p, Devices: []uroot.Device{uroot.ArbitraryArgs(args)}}
	if runtime.GOOS != "linux" {
		return p, p.startWithoutTerminal(options)
	}
	// QEMU gets a pseudo-terminal of its own, so it is hung up on however this process dies.
	vm, err := options.Start()
	if err != nil {
		return nil, err
	}
	p.stop = sync.OnceFunc(vm.Close)
	return p, nil
}

// startWithoutTerminal is for macOS, where u-root cannot open a pseudo-terminal.
func (p *process) startWithoutTerminal(options *uroot.Options) error {
	args, err := options.Cmdline()
	if err != nil {
		return err
	}
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Stdout, cmd.Stderr = p, p
	if err := cmd.Start(); err != nil {
		return err
	}
	go func() {
		cmd.Wait() // the kernel's own status comes over the console
		p.Close()
	}()
	p.stop = func() {
		cmd.Process.Kill()
		<-p.ended
	}
	return nil
}
