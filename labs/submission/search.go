package submission

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
)

// These keep a huge or hostile archive from holding up the rest of the class.
const (
	maxEntries  = 100_000
	maxCopies   = 100       // of one assigned file
	maxUnpacked = 256 << 20 // bytes read from archives, in all
	maxNesting  = 3         // archives inside archives
)

var errTooMuch = fmt.Errorf("the submission holds more than %d files or %d MiB", maxEntries, maxUnpacked>>20)

// A whole checkout has files with the assigned files' names in these folders too.
var namesakeFolders = []string{"/check/guest/", "/userprog/sys/"}

// findings is what a search has turned up.
type findings struct {
	stems      []string               // of the assigned files
	copies     map[string][]candidate // by the assigned file's base name
	lookalikes map[string]string      // by its stem: a place such as "tas (1).go"
	troubles   []string               // what could not be looked into

	entries  int
	unpacked int64
}

// An entry is a file on disk or in an archive.
type entry struct {
	place   string
	mode    fs.FileMode
	nesting int
	open    func() (io.ReadCloser, error)
}

func search(location string, assigned []string) (*findings, error) {
	f := &findings{copies: map[string][]candidate{}, lookalikes: map[string]string{}}
	for _, name := range assigned {
		f.stems = append(f.stems, strings.TrimSuffix(path.Base(name), ".go"))
	}
	info, err := os.Stat(location)
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		err = f.searchFolder(os.DirFS(location))
	} else {
		err = f.visit(entry{info.Name(), info.Mode(), 0, func() (io.ReadCloser, error) { return os.Open(location) }})
		if len(f.copies) == 0 && len(f.troubles) == 0 && !isArchive(info.Name()) {
			f.trouble(info.Name(), errors.New("it is not a folder, a .zip or a .tar.gz"))
		}
	}
	if err != nil {
		f.troubles = slices.Insert(f.troubles, 0, err.Error())
	}
	return f, nil
}

func (f *findings) trouble(place string, err error) {
	f.troubles = append(f.troubles, fmt.Sprintf("%q cannot be read: %v", place, cause(err)))
}

func (f *findings) searchFolder(folder fs.FS) error {
	return fs.WalkDir(folder, ".", func(place string, d fs.DirEntry, err error) error {
		switch {
		case err != nil:
			f.trouble(place, err)
		case !d.IsDir():
			return f.visit(entry{place, d.Type(), 0, func() (io.ReadCloser, error) { return folder.Open(place) }})
		case place != "." && IsLitter(d.Name()):
			return fs.SkipDir
		}
		return nil
	})
}

// IsLitter reports whether a file or folder of this name was left by a tool, not by a person.
func IsLitter(name string) bool {
	return strings.HasPrefix(name, ".") || slices.Contains([]string{"__MACOSX", "Thumbs.db", "desktop.ini"}, name)
}

// visit fails only with errTooMuch.
func (f *findings) visit(e entry) error {
	if f.entries++; f.entries > maxEntries || f.unpacked > maxUnpacked {
		return errTooMuch
	}
	isNamesake := slices.ContainsFunc(namesakeFolders, func(folder string) bool { return strings.Contains("/"+e.place, folder) })
	if isNamesake || e.mode.IsDir() || slices.ContainsFunc(strings.Split(e.place, "/"), IsLitter) {
		return nil
	}
	base := strings.ToLower(path.Base(e.place))
	stem, isGo := strings.CutSuffix(base, ".go")
	switch {
	case isGo && slices.Contains(f.stems, stem):
		if len(f.copies[base]) < maxCopies {
			f.copies[base] = append(f.copies[base], candidate{e.place, e.source()})
		}
	case isArchive(base):
		if err := f.searchArchive(e); errors.Is(err, errTooMuch) {
			return err
		} else if err != nil {
			f.trouble(e.place, err)
		}
	case slices.Contains([]string{".rar", ".7z", ".xz", ".bz2"}, path.Ext(base)):
		f.trouble(e.place, errors.New("only .zip, .tar and .tar.gz archives are opened"))
	default:
		for _, word := range strings.FieldsFunc(base, func(r rune) bool { return !unicode.IsLetter(r) }) {
			if slices.Contains(f.stems, word) {
				f.lookalikes[word] = e.place
			}
		}
	}
	return nil
}

func (e entry) openPlain() (io.ReadCloser, error) {
	if !e.mode.IsRegular() {
		return nil, errors.New("it is a link or a device, not a plain file")
	}
	return e.open()
}

func (e entry) source() File {
	file, err := e.openPlain()
	if err != nil {
		return File{Problem: fmt.Sprintf("%q cannot be read: %v", e.place, cause(err))}
	}
	defer file.Close()
	return readSource(e.place, file)
}

func readSource(place string, from io.Reader) File {
	text, err := io.ReadAll(io.LimitReader(from, MaxFileSize+1))
	if len(text) > MaxFileSize {
		return File{Problem: fmt.Sprintf("%q is larger than the limit of %d KiB", place, MaxFileSize>>10)}
	}
	if err == nil {
		text, err = decode(text)
	}
	if err != nil {
		return File{Problem: fmt.Sprintf("%q cannot be read: %v", place, cause(err))}
	}
	return File{Text: text}
}

// cause leaves out the path on the grader's disk.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

var archiveEndings = []string{".zip", ".tar.gz", ".tgz", ".tar"}

// TrimArchive is name without the ending that marks an archive, if it has one.
func TrimArchive(name string) string {
	for _, ending := range archiveEndings {
		if cut := len(name) - len(ending); cut > 0 && strings.EqualFold(name[cut:], ending) {
			return name[:cut]
		}
	}
	return name
}

func isArchive(name string) bool { return TrimArchive(name) != name }

func (f *findings) searchArchive(e entry) error {
	if e.nesting == maxNesting {
		return fmt.Errorf("it lies inside %d other archives", maxNesting)
	}
	file, err := e.openPlain()
	if err != nil {
		return err
	}
	defer file.Close()
	ending := strings.ToLower(filepath.Ext(e.place))
	stream := io.Reader(file)
	if ending == ".gz" || ending == ".tgz" {
		if stream, err = gzip.NewReader(file); err != nil {
			return err
		}
	}
	stream = &metered{stream, &f.unpacked}
	if ending == ".zip" {
		return f.searchZip(e, stream)
	}
	return f.searchTar(e, stream)
}

// inside is the entry for a member of the archive e. Windows' tools write backslashes.
func (e entry) inside(name string, mode fs.FileMode, open func() (io.ReadCloser, error)) entry {
	return entry{e.place + path.Clean("/"+strings.ReplaceAll(name, `\`, "/")), mode, e.nesting + 1, open}
}

func (f *findings) searchZip(e entry, stream io.Reader) error {
	data, err := io.ReadAll(stream)
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no member is written anywhere
		return err
	}
	for _, member := range archive.File {
		if member.Flags&1 != 0 {
			return errors.New("it is protected by a password")
		}
		if err := f.visit(e.inside(member.Name, member.Mode(), member.Open)); err != nil {
			return err
		}
	}
	return nil
}

func (f *findings) searchTar(e entry, stream io.Reader) error {
	archive := tar.NewReader(stream)
	open := func() (io.ReadCloser, error) { return io.NopCloser(archive), nil }
	for {
		member, err := archive.Next()
		if err == io.EOF {
			return nil
		} else if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return err
		}
		if err := f.visit(e.inside(member.Name, member.FileInfo().Mode(), open)); err != nil {
			return err
		}
	}
}

// metered adds what is read to a total, and fails once that passes maxUnpacked.
type metered struct {
	io.Reader
	total *int64
}

func (m *metered) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	if *m.total += int64(n); *m.total > maxUnpacked {
		return n, errTooMuch
	}
	return n, err
}
