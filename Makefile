# make qemu boots Turnstile, and make test tests it. The README lists the other targets.

GO_NEEDED := 1.26
GDB_SOCKET := bin/gdb.socket
CPU_FLAG = $(if $(CPUS),-cpus '$(CPUS)')

.PHONY: all go-version command qemu-installed qemu qemu-gdb gdb check grade test test-browser \
	test-gdb test-std soak fuzz bench dist autograder lint clean

all: command
	@bin/turnstile build

go-version:
	@command -v go >/dev/null || { echo "Go is not installed: Turnstile needs Go $(GO_NEEDED) or newer, from https://go.dev/dl/" >&2; exit 2; }
	@found=$$(cd / && go version | sed -E 's/.* go([0-9]+\.[0-9]+).*/\1/'); \
	[ "$$(printf '%s\n' $(GO_NEEDED) "$$found" | sort -t. -k1,1n -k2,2n | head -n 1)" = $(GO_NEEDED) ] || \
	{ echo "Go $$found is too old: Turnstile needs Go $(GO_NEEDED) or newer, from https://go.dev/dl/" >&2; exit 2; }

command: go-version
	@[ -x bin/turnstile ] || echo "Building for the first time, which can take a minute." >&2
	@go build -buildvcs=false -o bin/turnstile ./cmd/turnstile

qemu-installed: command
	@bin/turnstile setup

qemu: qemu-installed
	@bin/turnstile boot $(CPU_FLAG)

qemu-gdb: qemu-installed
	@bin/turnstile boot $(CPU_FLAG) -gdb $(GDB_SOCKET)

check: command
	@bin/turnstile check $(TARGET)

grade: qemu-installed
	@bin/turnstile grade $(LAB)

autograder: command
	@bin/turnstile autograder $(LAB)

test: qemu-installed all
	go test -count=1 -timeout 30m ./...

clean:
	rm -rf bin dist
