package image

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unsafe"

	"turnstile/abi"
)

// tinyProgram is the smallest file that passes for a static Go binary, after edit has had its way.
func tinyProgram(edit func(*elf.Header64, *[2]elf.Prog64)) []byte {
	header := elf.Header64{
		Ident: [16]byte{0x7f, 'E', 'L', 'F', 2, 1, 1}, Type: uint16(elf.ET_EXEC), Machine: uint16(elf.EM_X86_64), Version: 1,
		Entry: abi.UserBase, Phoff: 64, Ehsize: 64, Phentsize: 56, Phnum: 2,
	}
	segments := [2]elf.Prog64{
		{Type: uint32(elf.PT_LOAD), Flags: uint32(elf.PF_R | elf.PF_X), Vaddr: abi.UserBase, Filesz: 176, Memsz: 176},
		{Type: uint32(elf.PT_LOAD), Flags: uint32(elf.PF_R | elf.PF_W), Off: 176, Vaddr: abi.UserBase + 0x10b0, Filesz: 64, Memsz: 9000},
	}
	edit(&header, &segments)
	file, _ := binary.Append(nil, binary.LittleEndian, header)
	file, _ = binary.Append(file, binary.LittleEndian, segments)
	file = append(append(file, "\xff Go buildinf:\x08\x02"...), make([]byte, 16)...)
	return append(append(file, "\x06go1.26\x00"...), make([]byte, 24)...)
}

func TestProgramsThatCannotRunAreRefusedWithTheReason(t *testing.T) {
	type header = elf.Header64
	type segments = [2]elf.Prog64
	good := tinyProgram(func(*header, *segments) {})
	if err := CheckProgram(good); err != nil {
		t.Fatal(err)
	}
	for reason, program := range map[string][]byte{
		"not an ELF":        []byte("#!/bin/sh\n"),
		"not built by Go":   bytes.Replace(good, []byte("Go buildinf"), []byte("C  buildinf"), 1),
		"another processor": tinyProgram(func(h *header, _ *segments) { h.Machine = uint16(elf.EM_AARCH64) }),
		"another system":    tinyProgram(func(h *header, _ *segments) { h.Ident[elf.EI_OSABI] = byte(elf.ELFOSABI_FREEBSD) }),
		"fixed address":     tinyProgram(func(h *header, _ *segments) { h.Type = uint16(elf.ET_DYN) }),
		"entry point":       tinyProgram(func(h *header, _ *segments) { h.Entry = abi.KernelBase }),
		"dynamically":       tinyProgram(func(_ *header, s *segments) { s[0].Type = uint32(elf.PT_INTERP) }),
		"cut short":         tinyProgram(func(_ *header, s *segments) { s[0].Filesz, s[0].Memsz = 999, 999 }),
		"not where":         tinyProgram(func(_ *header, s *segments) { s[0].Vaddr = abi.KernelBase }),
	} {
		if err := CheckProgram(program); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("want %q, got %v", reason, err)
		}
	}
}

// Whatever is accepted, the kernel must be able to map blindly.
func FuzzLoadProgram(f *testing.F) {
	f.Add(tinyProgram(func(*elf.Header64, *[2]elf.Prog64) {}))
	f.Fuzz(func(t *testing.T, program []byte) {
		var header abi.Header
		memory, err := loadProgram(nil, program, &header)
		if err != nil {
			return
		}
		for _, s := range header.Segments {
			inUserSpace := s.Memory.Start >= abi.UserBase && s.Memory.Size <= programEnd-s.Memory.Start
			matchesFile := s.File.Size <= s.Memory.Size && s.File.Start%pageSize == s.Memory.Start%pageSize
			inImage := roundUp(s.File.Start+s.File.Size, pageSize) <= uint64(len(memory))
			sound := inUserSpace && matchesFile && inImage
			if s != (abi.Segment{}) && !sound {
				t.Errorf("accepted %+v in %d bytes", s, len(memory))
			}
		}
	})
}

func TestReadTellsDamageFromAnotherVersion(t *testing.T) {
	for want, end := range map[string]footer{
		"":            {Magic: magic, Version: abi.ImageVersion, KernelSize: 2, ProgramSize: 3},
		"not a whole": {Magic: magic, Version: abi.ImageVersion, KernelSize: 1 << 63, ProgramSize: 1 << 63},
		"format 99":   {Magic: magic, Version: 99, KernelSize: 2, ProgramSize: 3},
	} {
		path := filepath.Join(t.TempDir(), "image")
		file, _ := binary.Append([]byte("bootKKPPP"), binary.LittleEndian, end)
		if err := os.WriteFile(path, file, 0o666); err != nil {
			t.Fatal(err)
		}
		im, err := Read(path)
		asWanted := err != nil && strings.Contains(err.Error(), want)
		if want == "" {
			asWanted = string(im.Kernel) == "KK" && string(im.Program) == "PPP"
		}
		if !asWanted {
			t.Errorf("want %q, got %q and %v", want, im, err)
		}
	}
}

// The kernel reads the header as a Go struct, and the host writes it with no padding.
func TestTheHeaderHasOneLayout(t *testing.T) {
	var header abi.Header
	last := unsafe.Offsetof(header.Terminal) + 1
	if size := binary.Size(header); size != int(last) || size > abi.KernelBase-abi.HeaderAddress {
		t.Errorf("the host writes %d bytes, and the kernel reads %d", size, last)
	}
}
