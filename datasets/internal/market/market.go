// Package market reads Matrix Market files.
package market

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/packed"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Format is the Matrix Market file.
var Format = format.Format{
	Name: "a Matrix Market file",
	Match: func(f *format.File) bool {
		return bytes.HasPrefix(bytes.ToLower(bytes.TrimLeft(f.Head, "\ufeff% \t\r\n")), []byte("matrixmarket"))
	},
	Read: func(f *format.File, _ format.Options) (*nmfkit.Data, error) {
		content, err := f.Bytes()
		if err != nil {
			return nil, err
		}
		return Parse(content)
	},
}

// mirrors gives the factor from a cell to its twin across the diagonal.
var mirrors = map[string]float64{"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}

type parser struct {
	rest   []byte
	line   int
	mirror float64
}

// Parse reads a matrix in coordinate form as sparse, and one in array form as dense.
func Parse(content []byte) (*nmfkit.Data, error) {
	first, rest, _ := bytes.Cut(bytes.TrimSpace(content), []byte("\n"))
	banner := strings.Fields(strings.ToLower(string(first[:min(len(first), 200)])))
	if len(banner) < 5 || banner[1] != "matrix" {
		return nil, errors.New(`line 1 must be like "%%MatrixMarket matrix coordinate real general"`)
	}
	form, field := banner[2], banner[3]
	mirror, known := mirrors[banner[4]]
	p := &parser{rest: rest, line: 1, mirror: mirror}
	switch {
	case field == "complex":
		return nil, errors.New("the matrix is complex: save its magnitudes")
	case !known || !slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern"}, field):
	case form == "coordinate":
		return p.coordinate(field == "pattern")
	case form == "array":
		return p.array()
	}
	return nil, fmt.Errorf("line 1: a matrix of the kind %q is unknown: save it as coordinate real general", strings.Join(banner[2:], " "))
}

// next fills dst from the next line that is not blank or a comment. At the end it returns ErrShort.
func (p *parser) next(dst []float64) error {
	for len(p.rest) > 0 {
		var line []byte
		line, p.rest, _ = bytes.Cut(p.rest, []byte("\n"))
		p.line++
		if line = bytes.TrimSpace(line); len(line) == 0 || line[0] == '%' {
			continue
		}
		n, ok := 0, true
		for field := range bytes.FieldsSeq(line) {
			v, err := strconv.ParseFloat(string(field), 64)
			ok = err == nil && n < len(dst)
			if !ok {
				break
			}
			dst[n], n = v, n+1
		}
		if !ok || n != len(dst) {
			return fmt.Errorf("line %d: %.60q is not %d numbers: mend it or, if the file is cut short, copy it again", p.line, line, len(dst))
		}
		return nil
	}
	return packed.ErrShort
}

// sizes reads the line that gives the shape, and perhaps the number of entries.
func (p *parser) sizes(n int) ([]int, error) {
	line := make([]float64, n)
	if err := p.next(line); err != nil {
		return nil, err
	}
	sizes := format.Ints(line)
	if slices.Min(sizes) < 0 || p.mirror != 0 && sizes[0] != sizes[1] {
		return nil, fmt.Errorf("line %d: the sizes %v must be whole numbers, and those of a symmetric matrix equal", p.line, line)
	}
	return sizes, nil
}

func (p *parser) end() error {
	if !errors.Is(p.next(nil), packed.ErrShort) {
		return fmt.Errorf("line %d: there are more entries than the header says: correct its sizes", p.line)
	}
	return nil
}

func (p *parser) coordinate(pattern bool) (*nmfkit.Data, error) {
	sizes, err := p.sizes(3)
	if err != nil {
		return nil, err
	}
	rows, cols, n := sizes[0], sizes[1], sizes[2]
	if n > (len(p.rest)+1)/len("1 1\n") {
		return nil, packed.ErrShort
	}
	const tripletSize = 24
	room := n
	if p.mirror != 0 {
		room *= 2
	}
	if err := packed.CheckMemory(tripletSize * float64(room)); err != nil {
		return nil, err
	}
	cells := format.Triplets{Rows: make([]int, 0, room), Cols: make([]int, 0, room), Values: make([]float64, 0, room)}
	entry := [3]float64{2: 1}
	fields := entry[:]
	if pattern {
		fields = entry[:2]
	}
	for range n {
		if err := p.next(fields); err != nil {
			return nil, err
		}
		i, j := int(entry[0]), int(entry[1])
		if float64(i) != entry[0] || float64(j) != entry[1] || i < 1 || i > rows || j < 1 || j > cols {
			return nil, fmt.Errorf("line %d: there is no cell (%v, %v) in a %d×%d matrix: indices start at 1", p.line, entry[0], entry[1], rows, cols)
		}
		cells.Add(i-1, j-1, entry[2])
		if p.mirror != 0 && i != j {
			cells.Add(j-1, i-1, p.mirror*entry[2])
		}
	}
	if err := p.end(); err != nil {
		return nil, err
	}
	return cells.Sparse(rows, cols)
}

func (p *parser) array() (*nmfkit.Data, error) {
	shape, err := p.sizes(2)
	if err != nil {
		return nil, err
	}
	n, err := packed.Count(shape)
	switch {
	case err != nil:
		return nil, err
	case n == 0:
		return format.Dense(shape, nil)
	case n > 2*len(p.rest)+1: // Even a triangle takes a byte for each cell.
		return nil, packed.ErrShort
	}
	cells, err := packed.Allocate(n)
	if err != nil {
		return nil, err
	}
	rows, cols := shape[0], shape[1]
	for j := range cols {
		top := 0
		if p.mirror != 0 { // Only the lower triangle is stored; without its diagonal, if that must be 0.
			top = j + max(0, -int(p.mirror))
		}
		for i := top; i < rows; i++ {
			if err := p.next(cells[i*cols+j:][:1]); err != nil {
				return nil, err
			}
			if p.mirror != 0 {
				cells[j*cols+i] = p.mirror * cells[i*cols+j]
			}
		}
	}
	if err := p.end(); err != nil {
		return nil, err
	}
	return format.Dense(shape, cells)
}
