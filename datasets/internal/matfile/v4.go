package matfile

import (
	"bytes"
	"cmp"
	"io"
	"slices"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/packed"
	"github.com/nmfkit/nmfkit/nmfkit"
)

const v4HeaderSize = 20

// The kinds of array in version 4.
const (
	v4Dense = iota
	v4Text
	v4Sparse
)

var v4Types = []packed.Type{
	{Kind: packed.Float, Size: 8}, {Kind: packed.Float, Size: 4}, {Kind: packed.Int, Size: 4},
	{Kind: packed.Int, Size: 2}, {Kind: packed.Uint, Size: 2}, {Kind: packed.Uint, Size: 1},
}

type v4Header struct {
	name             string
	kind, rows, cols int
	complex          bool
	number           packed.Type
	size             int
}

// readV4Header reads five integers and a name. The format has no signature, so
// it is known only by these making sense.
func readV4Header(content []byte) (v4Header, bool) {
	if len(content) < v4HeaderSize {
		return v4Header{}, false
	}
	for machine, big := range []bool{false, true} {
		fields := format.Ints(packed.Type{Kind: packed.Int, Size: 4, BigEndian: big}.DecodeAll(content[:v4HeaderSize]))
		// The decimal digits of the first field are the machine, 0, the type and the kind.
		code, end := fields[0]-1000*machine, v4HeaderSize+fields[4]
		if slices.Min(fields) < 0 || code < 0 || code/10 >= len(v4Types) || code%10 > v4Sparse || fields[3] > 1 ||
			fields[4] < 2 || end > len(content) || bytes.IndexByte(content[v4HeaderSize:end], 0) != fields[4]-1 {
			continue
		}
		number := v4Types[code/10]
		number.BigEndian = big
		return v4Header{string(content[v4HeaderSize : end-1]), code % 10, fields[1], fields[2], fields[3] == 1, number, end}, true
	}
	return v4Header{}, false
}

func isV4(head []byte) bool {
	_, ok := readV4Header(head)
	return ok
}

func listV4(content *io.SectionReader, o format.Options) (variables []format.Candidate, _ error) {
	head := make([]byte, v4HeaderSize+maxNameSize)
	for at := 0; at < int(content.Size()); {
		n, _ := content.ReadAt(head, int64(at)) // What cannot be read is no header.
		h, ok := readV4Header(head[:n])
		if !ok {
			return nil, errDamaged
		}
		size := float64(h.rows) * float64(h.cols) * float64(h.number.Size)
		if h.complex {
			size *= 2
		}
		if float64(at+h.size)+size > float64(content.Size()) {
			return nil, packed.ErrShort
		}
		cells := numbers{source: source{section: content}, Type: h.number, at: at + h.size, size: int(size)}
		v := format.Candidate{Name: h.name, Shape: []int{h.rows, h.cols}}
		switch {
		case h.kind == v4Text:
			v.Problem = format.ErrText
		case h.complex || h.kind == v4Sparse && h.cols == 4:
			v.Problem = format.ErrComplex
		case h.kind == v4Sparse:
			v.Problem = sparseV4(&v, cells, o)
		default:
			v.Load = func() (*nmfkit.Data, error) { return format.ColumnMajor(v.Shape, cells) }
		}
		variables, at = append(variables, v), cells.at+cells.size
	}
	return variables, nil
}

// sparseV4 takes a table of 1-based rows, columns and values, whose last line gives the shape.
func sparseV4(v *format.Candidate, cells numbers, o format.Options) error {
	lines := v.Shape[0]
	if lines < 1 || v.Shape[1] != 3 {
		return errDamaged
	}
	part := func(first, count int) numbers {
		return numbers{source: cells.source, Type: cells.Type, at: cells.at + first*cells.Size, size: count * cells.Size}
	}
	rows, rowsErr := format.Collect(part(lines-1, 1))
	cols, colsErr := format.Collect(part(2*lines-1, 1))
	if err := cmp.Or(rowsErr, colsErr); err != nil {
		return err
	}
	v.Shape = format.Ints(slices.Concat(rows, cols))
	matrix := format.Coordinates{
		Rows: v.Shape[0], Cols: v.Shape[1], Origin: 1,
		RowOf: part(0, lines-1), ColumnOf: part(lines, lines-1), Values: part(2*lines, lines-1),
	}
	v.Load = func() (*nmfkit.Data, error) { return matrix.Listing().Sparse(o) }
	return nil
}
