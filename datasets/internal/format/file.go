package format

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/packed"
)

const (
	// maxBytes is the most that a file may hold, once decompressed, if it is read whole.
	maxBytes = 4 << 30
	headSize = 4096
)

var errTooLarge = errkind.Errorf(errkind.ErrMemory, "the content is over the limit of %d GiB: save it as .npy, and use datasets.Map", maxBytes>>30)

// File is an open file or a folder.
type File struct {
	// Path is empty for content that came from no file.
	Path string
	// Head is the start of the content, decompressed.
	Head []byte
	// Entries lists a folder by name. It is nil for a file.
	Entries []os.DirEntry

	content  io.ReaderAt
	size     int64
	inMemory []byte
	disk     *os.File
	// decompress is set while the content is still compressed.
	decompress decompressor
}

// ErrNotMappable is the error for all that must be read to be of use.
var ErrNotMappable = errors.New("only an uncompressed .npy file, sparse .npz file or ENVI cube can be mapped: " +
	"unpack it, write it with numpy.save, or use datasets.Open")

// Open opens a file or a folder, and decompresses it.
func Open(path string) (*File, error) {
	f, err := OpenStream(path)
	if err != nil {
		return nil, err
	}
	if err := f.Decompress(); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// OpenStream opens a file or a folder, of which only Head and Stream may be used before Decompress is called.
func OpenStream(path string) (*File, error) {
	stat, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if stat.IsDir() {
		entries, err := os.ReadDir(path)
		return &File{Path: path, Entries: append([]os.DirEntry{}, entries...)}, err
	}
	return openFile(path, stat.Size(), func(f *File) error {
		if !stat.Mode().IsRegular() { // A pipe has no size, and is read only once.
			if err := f.replace(f.disk); err != nil {
				return err
			}
		}
		return f.detectCompression()
	})
}

// OpenInPlace opens a file whose content is on the disk as it is, and refuses any other.
func OpenInPlace(path string) (*File, error) {
	stat, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !stat.Mode().IsRegular() {
		return nil, ErrNotMappable
	}
	return openFile(path, stat.Size(), func(f *File) error {
		err := f.readHead()
		if err == nil && f.findDecompressor() != nil {
			return ErrNotMappable
		}
		return err
	})
}

func openFile(path string, size int64, prepare func(*File) error) (*File, error) {
	disk, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f := &File{Path: path, content: disk, size: size, disk: disk}
	if err := prepare(f); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// FromReader is OpenStream for what is left of r. A reader that can seek is read in place, and any other into memory.
func FromReader(r io.Reader) (*File, error) {
	f := &File{}
	if rest := sectionOf(r); rest != nil {
		f.content, f.size = rest, rest.Size()
	} else if err := f.replace(r); err != nil {
		return nil, err
	}
	return f, f.detectCompression()
}

// sectionOf returns what is left of r, and moves r to its end. If r cannot be read at any place, it returns nil.
func sectionOf(r io.Reader) *io.SectionReader {
	content, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	start, err := content.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil
	}
	end, err := content.Seek(0, io.SeekEnd)
	if err != nil || end <= start {
		return nil
	}
	return io.NewSectionReader(content, start, end-start)
}

// ReadFile returns the decompressed content of a file.
func ReadFile(path string) ([]byte, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return f.Bytes()
}

// Close releases the file.
func (f *File) Close() {
	if f.disk != nil {
		_ = f.disk.Close() // Nothing was written.
	}
}

func (f *File) readHead() error {
	f.Head = make([]byte, min(f.size, headSize))
	if _, err := f.content.ReadAt(f.Head, 0); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// replace makes all of r the content.
func (f *File) replace(r io.Reader) error {
	content, err := readAll(r)
	f.content, f.size, f.inMemory = bytes.NewReader(content), int64(len(content)), content
	return err
}

// readAll reads r to its end, which must come within maxBytes and the memory that is free.
func readAll(r io.Reader) ([]byte, error) {
	const minBlockSize, maxBlockSize = 4 << 10, 32 << 20
	var blocks [][]byte
	for total := 0; ; {
		size := min(max(total, minBlockSize), maxBlockSize)
		// There must be room for one more block, and then for all of them joined.
		if err := packed.CheckMemory(float64(total + 2*size)); err != nil {
			return nil, fmt.Errorf("after %.3g GB of content, %w", float64(total)/1e9, err)
		}
		block, n := make([]byte, size), 0
		var err error
		for n < size && err == nil {
			var more int
			more, err = r.Read(block[n:])
			n += more
		}
		blocks, total = append(blocks, block[:n]), total+n
		switch {
		case total > maxBytes:
			return nil, errTooLarge
		case errors.Is(err, io.EOF):
			return bytes.Join(blocks, nil), nil
		case err != nil:
			return nil, packed.Explain(err)
		}
	}
}

// HasPrefix reports whether the content starts with any of the signatures.
func (f *File) HasPrefix(signatures ...string) bool {
	for _, s := range signatures {
		if bytes.HasPrefix(f.Head, []byte(s)) {
			return true
		}
	}
	return false
}

// Reader returns the content from its start.
func (f *File) Reader() *io.SectionReader { return io.NewSectionReader(f.content, 0, f.size) }

// Bytes returns the whole content, which must not be changed.
func (f *File) Bytes() ([]byte, error) {
	if f.inMemory != nil {
		return f.inMemory, nil
	}
	if f.size > maxBytes {
		return nil, errTooLarge
	}
	return packed.ReadBytes(f.Reader(), int(f.size))
}

// ZipHolds reports whether the file is a zip archive with a member whose name matches.
func (f *File) ZipHolds(match func(name string) bool) bool {
	if !f.HasPrefix("PK") {
		return false
	}
	archive, err := zip.NewReader(f.content, f.size)
	return err == nil && slices.ContainsFunc(archive.File, func(member *zip.File) bool { return match(member.Name) })
}
