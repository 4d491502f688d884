package npz

import (
	"archive/zip"
	"fmt"
	"io"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// A Vector is an array of numbers that stays in its archive.
type Vector struct {
	Type packed.Type

	archive *Archive
	name    string
	length  int
	// headerSize is the bytes that come before the numbers.
	headerSize int
}

// Vector describes an array of one dimension without reading it.
func (a *Archive) Vector(name string) (*Vector, error) {
	return member(a, name, func(r io.Reader) (*Vector, error) {
		h, err := ReadHeader(r)
		if err != nil {
			return nil, err
		}
		number, err := h.Number()
		switch {
		case err != nil:
			return nil, err
		case len(h.Shape) != 1:
			return nil, fmt.Errorf("it has %d dimensions, and must have one: save the file again", len(h.Shape))
		case float64(h.Offset)+float64(h.Shape[0])*float64(number.Size) > float64(a.members[name].UncompressedSize64):
			return nil, packed.ErrShort
		}
		return &Vector{number, a, name, h.Shape[0], h.Offset}, nil
	})
}

// Len returns the count of numbers.
func (v *Vector) Len() int { return v.length }

// Scan passes the numbers to visit, some at a time, and verifies the checksum.
func (v *Vector) Scan(visit func(values []float64)) error {
	const batchSize = 1 << 13
	_, err := member(v.archive, v.name, func(r io.Reader) (int64, error) {
		if _, err := ReadHeader(r); err != nil {
			return 0, err
		}
		values := make([]float64, min(v.length, batchSize))
		encoded := make([]byte, len(values)*v.Type.Size)
		for left := v.length; left > 0; left -= len(values) {
			values = values[:min(left, batchSize)]
			if _, err := io.ReadFull(r, encoded[:len(values)*v.Type.Size]); err != nil {
				return 0, packed.Explain(err)
			}
			v.Type.Decode(values, encoded)
			visit(values)
		}
		return io.Copy(io.Discard, r) // The checksum is compared at the end.
	})
	return err
}

// IsCompressed reports whether the numbers must be unpacked to be read.
func (v *Vector) IsCompressed() bool { return v.archive.members[v.name].Method != zip.Store }

// Offset returns where the numbers begin in the file, if they are not compressed.
func (v *Vector) Offset() (int, error) {
	offset, err := v.archive.members[v.name].DataOffset()
	return int(offset) + v.headerSize, err
}
