// Package market reads Matrix Market files.
package market

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/packed"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Format is the Matrix Market file. One in coordinate form is sparse, and one in array form dense.
var Format = format.Format{
	Name:    "a Matrix Market file",
	Streams: true,
	Match: func(f *format.File) bool {
		return bytes.HasPrefix(bytes.ToLower(bytes.TrimLeft(f.Head, "\ufeff% \t\r\n")), []byte("matrixmarket"))
	},
	Read: func(f *format.File, o format.Options) (*nmfkit.Data, error) {
		p, err := open(f)
		switch {
		case err != nil:
			return nil, err
		case p.isArray:
			return p.readArray()
		}
		return p.listing(f).Sparse(o)
	},
}

// List lists the cells of a file in either form. The file must stay open while they are read.
func List(f *format.File) (format.Listing, error) {
	p, err := open(f)
	if err != nil {
		return format.Listing{}, err
	}
	if !p.isArray {
		return p.listing(f), nil
	}
	d, err := p.readArray()
	return format.Listing{Rows: p.rows, Cols: p.cols, MaxStored: p.rows * p.cols, Each: func(_ bool, emit format.Emitter) error {
		d.DoNonZero(emit)
		return nil
	}}, err
}

// mirrorFactors gives the factor from a cell to its image across the diagonal, or 0 if it has none.
var mirrorFactors = map[string]float64{"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}

// parser is a file that has been read up to its first entry.
type parser struct {
	*lines
	isArray, isPattern  bool
	mirrorFactor        float64
	rows, cols, entries int
}

func open(f *format.File) (*parser, error) {
	content, err := f.Stream()
	if err != nil {
		return nil, err
	}
	p := &parser{lines: newLines(content)}
	if err := p.readBanner(); err != nil {
		return nil, err
	}
	return p, p.readSizes(f.MaxSize())
}

func (p *parser) readBanner() error {
	var banner []string
	for len(banner) == 0 {
		line, err := p.nextLine()
		if err != nil {
			return err
		}
		banner = strings.Fields(strings.ToLower(string(line[:min(len(line), 200)])))
	}
	if len(banner) < 5 || banner[1] != "matrix" {
		return errors.New(`line 1 must be like "%%MatrixMarket matrix coordinate real general"`)
	}
	form, field := banner[2], banner[3]
	mirrorFactor, isKnown := mirrorFactors[banner[4]]
	switch {
	case field == "complex":
		return errors.New("the matrix is complex: save its magnitudes")
	case !isKnown || form != "coordinate" && form != "array" || !slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern"}, field):
		return fmt.Errorf("line 1: a matrix of the kind %q is unknown: save it as coordinate real general", strings.Join(banner[2:], " "))
	}
	p.isArray, p.isPattern, p.mirrorFactor = form == "array", field == "pattern", mirrorFactor
	return nil
}

// readSizes reads the line that gives the shape and, in coordinate form, the number of entries.
func (p *parser) readSizes(maxFileSize int) error {
	line := make([]float64, 3)
	if p.isArray {
		line = line[:2]
	}
	if err := p.nextNumbers(line); err != nil {
		return err
	}
	sizes := format.Ints(line)
	if slices.Min(sizes) < 0 || p.mirrorFactor != 0 && sizes[0] != sizes[1] {
		return fmt.Errorf("line %d: the sizes %v must be whole numbers, and those of a symmetric matrix equal", p.number, line)
	}
	p.rows, p.cols = sizes[0], sizes[1]
	if !p.isArray {
		p.entries = sizes[2]
		if p.entries > maxFileSize/len("1 1\n") {
			return packed.ErrShort
		}
		return nil
	}
	cells, err := packed.Count(sizes)
	if err == nil && cells > 2*maxFileSize { // Even a triangle takes a byte for each cell.
		return packed.ErrShort
	}
	return err
}

// checkEnd reads to the end of the file, which also verifies the checksum of a compressed one.
func (p *parser) checkEnd() error {
	_, err := p.nextEntry()
	switch {
	case err == nil:
		return fmt.Errorf("line %d: there are more entries than the header says: correct its sizes", p.number)
	case errors.Is(err, errEnd):
		return nil
	}
	return err
}

// listing gives the cells of a file in coordinate form, which it reads again for each pass.
func (p *parser) listing(f *format.File) format.Listing {
	cells := format.Listing{Rows: p.rows, Cols: p.cols, MaxStored: p.entries, Order: p.guessOrder()}
	cells.Each = func(_ bool, emit format.Emitter) error {
		again, err := open(f)
		if err != nil {
			return err
		}
		again.rows, again.cols = p.rows, p.cols // A file that has changed cannot then give a cell outside the matrix.
		if err := again.readEntries(p.entries, emit); err != nil {
			return err
		}
		return again.checkEnd()
	}
	if p.mirrorFactor != 0 {
		return cells.Mirrored(p.mirrorFactor)
	}
	return cells
}

// guessOrder reads more entries than one row or column holds, and so enough to tell by which they are sorted.
func (p *parser) guessOrder() format.Order {
	const minEntries = 1 << 16
	byRow, byColumn, lastRow, lastColumn := true, true, 0, 0
	err := p.readEntries(min(p.entries, minEntries+max(p.rows, p.cols)), func(i, j int, _ float64) {
		byRow, byColumn = byRow && i >= lastRow, byColumn && j >= lastColumn
		lastRow, lastColumn = i, j
	})
	switch {
	case err != nil: // The pass that counts the cells reports it, before their memory is taken.
	case byRow:
		return format.RowByRow
	case byColumn:
		return format.ColumnByColumn
	}
	return format.Unordered
}

func (p *parser) readEntries(n int, emit format.Emitter) error {
	entry := [3]float64{2: 1}
	fields := entry[:]
	if p.isPattern {
		fields = entry[:2]
	}
	for range n {
		if err := p.nextNumbers(fields); err != nil {
			return err
		}
		i, j := int(entry[0]), int(entry[1])
		if float64(i) != entry[0] || float64(j) != entry[1] || i < 1 || i > p.rows || j < 1 || j > p.cols {
			return fmt.Errorf("line %d: there is no cell (%v, %v) in a %d×%d matrix: indices start at 1", p.number, entry[0], entry[1], p.rows, p.cols)
		}
		emit(i-1, j-1, entry[2])
	}
	return nil
}

func (p *parser) readArray() (*nmfkit.Data, error) {
	rows, cols := p.rows, p.cols
	cells, err := packed.Allocate(rows, cols)
	if err != nil {
		return nil, err
	}
	for j := 0; j < cols && rows > 0; j++ {
		top := 0
		if p.mirrorFactor != 0 { // Only the lower triangle is stored, and its diagonal only if that is not bound to be 0.
			top = j + max(0, -int(p.mirrorFactor))
		}
		for i := top; i < rows; i++ {
			if err := p.nextNumbers(cells[i*cols+j:][:1]); err != nil {
				return nil, err
			}
			if p.mirrorFactor != 0 {
				cells[j*cols+i] = p.mirrorFactor * cells[i*cols+j]
			}
		}
	}
	if err := p.checkEnd(); err != nil {
		return nil, err
	}
	return format.Dense([]int{rows, cols}, cells)
}
