package raster

import (
	"encoding/binary"
	"math"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// A Vector places a run of numbers in a file.
type Vector struct {
	Type packed.Type
	// Offset is where the first number is, in bytes.
	Offset, Length int
}

func (v Vector) end(size int64) (int, error) {
	return (&Layout{Type: v.Type, Offset: v.Offset, Lines: 1, Samples: 1, Cols: v.Length}).End(size)
}

func (v Vector) bytes(content []byte, lo, hi int) []byte {
	return content[v.Offset+lo*v.Type.Size : v.Offset+hi*v.Type.Size]
}

// MappedCells is the stored cells of a sparse matrix, in a file that is mapped into memory. It is a csr.File.
type MappedCells struct {
	mapping
	columns, values Vector
}

// MapCells maps the columns and the values of a sparse matrix, for reading only.
func MapCells(path string, columns, values Vector) (*MappedCells, error) {
	m := &MappedCells{columns: columns, values: values}
	err := m.open(path, func(size int64) (end int, err error) {
		for _, v := range []Vector{columns, values} {
			vectorEnd, err := v.end(size)
			if err != nil {
				return 0, err
			}
			end = max(end, vectorEnd)
		}
		return end, nil
	})
	if err != nil {
		return nil, err
	}
	return m, nil
}

// ReadColumns implements csr.File. A number that is not an index is read as −1.
func (m *MappedCells) ReadColumns(dst []int32, begin, end []int) {
	ok := m.tryRead(func(content []byte) {
		rest := dst
		for i, lo := range begin {
			decodeIndices(rest[:end[i]-lo], m.columns.bytes(content, lo, end[i]), m.columns.Type)
			rest = rest[end[i]-lo:]
		}
	})
	if !ok {
		clear(dst)
	}
}

func decodeIndices(dst []int32, src []byte, t packed.Type) {
	switch {
	case t == packed.Type{Kind: packed.Int, Size: 4} && !cpu.IsBigEndian:
		copy(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(dst))), len(src)), src)
	case t == packed.Type{Kind: packed.Int, Size: 8}:
		for p := range dst {
			dst[p] = -1
			if index := binary.LittleEndian.Uint64(src[8*p:]); index <= math.MaxInt32 {
				dst[p] = int32(index)
			}
		}
	default:
		for p := range dst {
			dst[p] = -1
			if index := t.At(src[p*t.Size:]); index >= 0 && index <= math.MaxInt32 && index == math.Trunc(index) {
				dst[p] = int32(index)
			}
		}
	}
}

// ReadValues implements csr.File.
func (m *MappedCells) ReadValues(dst []float64, begin, end []int) {
	ok := m.tryRead(func(content []byte) {
		rest := dst
		for i, lo := range begin {
			m.values.Type.Decode(rest[:end[i]-lo], m.values.bytes(content, lo, end[i]))
			rest = rest[end[i]-lo:]
		}
	})
	for p := 0; !ok && p < len(dst); p++ {
		dst[p] = math.NaN()
	}
}
