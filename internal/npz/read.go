// Package npz reads NumPy's .npy and .npz files, and writes .npz files.
package npz

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// Array holds numbers or strings in row-major order, however they were stored.
type Array struct {
	// Shape is empty for a scalar.
	Shape   []int
	Values  []float64
	Strings []string
}

// ReadArray reads a .npy file.
func ReadArray(r io.Reader) (Array, error) {
	h, err := ReadHeader(r)
	if err != nil {
		return Array{}, err
	}
	n, err := packed.Count(h.Shape)
	if err != nil {
		return Array{}, err
	}
	a := Array{Shape: h.Shape}
	if h.isText() {
		a.Strings, err = readStrings(r, h.element(), n)
	} else {
		var t packed.Type
		t, err = h.Number()
		if err == nil {
			a.Values, err = t.Read(r, n)
		}
	}
	if err != nil || !h.Fortran {
		return a, err
	}
	if err := packed.CheckMemory(8*float64(len(a.Values)) + stringSize*float64(len(a.Strings))); err != nil {
		return Array{}, err
	}
	a.Values, a.Strings = packed.RowMajor(a.Values, h.Shape), packed.RowMajor(a.Strings, h.Shape)
	return a, nil
}

// stringSize is what a string takes in memory, beside its text.
const stringSize = 16

// readStrings reads n strings of t.Size bytes, or UTF-32 characters, padded with zeros.
func readStrings(r io.Reader, t packed.Type, n int) ([]string, error) {
	char := packed.Type{Kind: packed.Uint, Size: 4, BigEndian: t.BigEndian}
	var out []string
	for range n {
		if len(out) == cap(out) { // The list grows, and so does the text in it.
			if err := packed.CheckMemory(2 * float64(len(out)) * float64(stringSize+t.Size)); err != nil {
				return nil, err
			}
		}
		if t.Kind == 'S' {
			raw, err := packed.ReadBytes(r, t.Size)
			if err != nil {
				return nil, err
			}
			out = append(out, string(bytes.TrimRight(raw, "\x00")))
			continue
		}
		raw, err := packed.ReadBytes(r, t.Size*char.Size)
		if err != nil {
			return nil, err
		}
		var s strings.Builder
		for ; len(raw) > 0; raw = raw[char.Size:] {
			s.WriteRune(rune(uint32(char.At(raw))))
		}
		out = append(out, strings.TrimRight(s.String(), "\x00"))
	}
	return out, nil
}

// Archive is an open .npz file.
type Archive struct {
	names   []string
	members map[string]*zip.File
}

// NewArchive reads the list of arrays in the size bytes of r.
func NewArchive(r io.ReaderAt, size int64) (*Archive, error) {
	z, err := zip.NewReader(r, size)
	if err != nil {
		return nil, fmt.Errorf("not an .npz file, or one that is cut short (%w): copy or save it again", err)
	}
	a := &Archive{members: map[string]*zip.File{}}
	for _, f := range z.File {
		if name, ok := strings.CutSuffix(f.Name, ".npy"); ok {
			a.names, a.members[name] = append(a.names, name), f
		}
	}
	return a, nil
}

// Names lists the arrays in the order of the file.
func (a *Archive) Names() []string { return a.names }

// Header describes an array without reading it.
func (a *Archive) Header(name string) (Header, error) { return member(a, name, ReadHeader) }

// Read reads an array, and verifies its checksum.
func (a *Archive) Read(name string) (Array, error) {
	return member(a, name, func(r io.Reader) (Array, error) {
		array, err := ReadArray(r)
		if err == nil {
			_, err = io.Copy(io.Discard, r) // The checksum is compared at the end.
		}
		return array, err
	})
}

func member[T any](a *Archive, name string, read func(io.Reader) (T, error)) (result T, err error) {
	f, ok := a.members[name]
	if !ok {
		return result, fmt.Errorf("there is no array %q: the file has %q", name, a.names)
	}
	r, err := f.Open()
	if err == nil {
		result, err = read(r)
		_ = r.Close() // Nothing was written.
	}
	if err != nil {
		err = fmt.Errorf("array %q: %w", name, err)
	}
	return result, err
}

// ReadAll reads every array in the size bytes of an .npz file.
func ReadAll(r io.ReaderAt, size int64) (map[string]Array, error) {
	a, err := NewArchive(r, size)
	if err != nil {
		return nil, err
	}
	arrays := map[string]Array{}
	for _, name := range a.names {
		arrays[name], err = a.Read(name)
		if err != nil {
			return nil, err
		}
	}
	return arrays, nil
}

// ReadFile reads every array of an .npz file. The one array of a .npy file has the name "".
func ReadFile(path string) (map[string]Array, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(content, []byte(Magic)) {
		return ReadAll(bytes.NewReader(content), int64(len(content)))
	}
	a, err := ReadArray(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	return map[string]Array{"": a}, nil
}
