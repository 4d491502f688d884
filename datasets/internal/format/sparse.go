package format

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// maxEmptyLines is how far a side of a sparse matrix may exceed its number of
// stored cells. Each row costs memory, and takes no room in a file.
const maxEmptyLines = 10_000_000

// The bytes that sparse storage takes for a cell's column and for its value.
const indexSize, valueSize = 4, 4

var errSparse = errors.New("the indices of the sparse matrix do not fit its values: the file is damaged, so save it again")

// checkSparse refuses a matrix that cannot be built with cellSize bytes for each stored cell.
func checkSparse(rows, cols, stored, cellSize int) error {
	const lineSize = 24 // The start of a row or column, and working copies of it.
	switch {
	case rows < 1 || cols < 1:
		return errEmpty(rows, cols)
	case max(rows, cols) > min(stored+maxEmptyLines, math.MaxInt32):
		return fmt.Errorf("the header claims a %s matrix for %d stored cells: a side may exceed their number by at most %d, "+
			"so drop the empty rows and columns", Shape(rows, cols), stored, maxEmptyLines)
	}
	if err := memory.Check(float64(stored)*float64(cellSize) + float64(max(rows, cols))*lineSize); err != nil {
		return fmt.Errorf("the sparse matrix has %d stored cells: %w: save fewer rows or columns", stored, err)
	}
	return nil
}

// Sparse makes a rows×cols matrix of the listed cells. It calls list several times, which must
// emit the same cells each time, in any order and inside the matrix. Repeats are added up.
func Sparse(rows, cols int, list func(emit func(i, j int, v float64))) (*nmfkit.Data, error) {
	stored := 0
	list(func(int, int, float64) { stored++ })
	if err := checkSparse(rows, cols, stored, indexSize+valueSize); err != nil {
		return nil, err
	}
	return nmfkit.NewData(csr.Collect(rows, cols, list)), nil
}

// Triplets lists the cells of a sparse matrix in any order, with 0-based indices.
type Triplets struct {
	Rows, Cols []int
	Values     []float64
}

// Add lists one more cell.
func (t *Triplets) Add(i, j int, v float64) {
	t.Rows, t.Cols, t.Values = append(t.Rows, i), append(t.Cols, j), append(t.Values, v)
}

// Sparse makes a rows×cols matrix of the cells. Repeats are added up.
func (t *Triplets) Sparse(rows, cols int) (*nmfkit.Data, error) {
	n := len(t.Values)
	if len(t.Rows) != n || len(t.Cols) != n {
		return nil, errSparse
	}
	for p, i := range t.Rows {
		if j := t.Cols[p]; i < 0 || i >= rows || j < 0 || j >= cols {
			return nil, fmt.Errorf("stored cell %d is at (%d, %d), outside the %s matrix: save it again", p, i, j, Shape(rows, cols))
		}
	}
	return Sparse(rows, cols, func(emit func(i, j int, v float64)) {
		for p, v := range t.Values {
			emit(t.Rows[p], t.Cols[p], v)
		}
	})
}

// Coordinates makes a rows×cols matrix of cells whose indices are numbers that count from origin. Repeats are added up.
func Coordinates(rows, cols, origin int, rowOf, columnOf, values []float64) (*nmfkit.Data, error) {
	if len(rowOf) != len(values) || len(columnOf) != len(values) {
		return nil, errSparse
	}
	for p, i := range rowOf {
		if j := columnOf[p]; !isIndex(i-float64(origin), rows) || !isIndex(j-float64(origin), cols) {
			return nil, fmt.Errorf("stored cell %d is at (%v, %v), outside the %s matrix: save it again", p, i, j, Shape(rows, cols))
		}
	}
	return Sparse(rows, cols, func(emit func(i, j int, v float64)) {
		for p, v := range values {
			emit(int(rowOf[p])-origin, int(columnOf[p])-origin, v)
		}
	})
}

func isIndex(i float64, limit int) bool { return i >= 0 && i < float64(limit) && i == float64(int(i)) }

// Compressed is a sparse matrix that is stored row by row, or column by column: line k
// is at places Start[k] to Start[k+1] of Index and Values.
type Compressed struct {
	Rows, Cols           int
	ByColumn             bool
	Start, Index, Values Vector
}

// Sparse reads each vector once, straight into the storage of the matrix.
func (c Compressed) Sparse() (*nmfkit.Data, error) {
	lines, cellSize := c.Rows, indexSize+valueSize
	if c.ByColumn {
		lines, cellSize = c.Cols, cellSize+indexSize
	}
	// The vectors may have spare room at their ends, which is scanned too.
	if err := checkSparse(c.Rows, c.Cols, max(c.Index.Len(), c.Values.Len()), cellSize); err != nil {
		return nil, err
	}
	if c.Start.Len() != lines+1 {
		return nil, errSparse
	}
	offsets, err := Collect(c.Start)
	if err != nil {
		return nil, err
	}
	start := Ints(offsets)
	stored := start[lines]
	if start[0] != 0 || !slices.IsSorted(start) || stored > min(c.Index.Len(), c.Values.Len()) {
		return nil, errSparse
	}
	var cells *csr.Builder
	if c.ByColumn {
		cells, err = c.readColumns(start)
	} else {
		cells, err = c.readRows(start)
	}
	if err != nil {
		return nil, err
	}
	return nmfkit.NewData(cells.Matrix()), nil
}

// scanIndex passes the first n indices to visit, as far as they are below limit.
func scanIndex(v Vector, n, limit int, visit func(place, index int)) error {
	var outside error
	err := scanFirst(v, n, func(p int, i float64) {
		if isIndex(i, limit) {
			visit(p, int(i))
		} else if outside == nil {
			outside = fmt.Errorf("stored cell %d has the index %v, outside the matrix: save it again", p, i)
		}
	})
	return cmp.Or(err, outside)
}

// readRows reads cells that come row by row.
func (c Compressed) readRows(start []int) (*csr.Builder, error) {
	cells, stored := csr.NewBuilder(c.Rows, c.Cols, start), start[c.Rows]
	if err := scanIndex(c.Index, stored, c.Cols, cells.SetColumn); err != nil {
		return nil, err
	}
	return cells, scanFirst(c.Values, stored, cells.SetValue)
}

// readColumns reads cells that come column by column.
func (c Compressed) readColumns(columnStart []int) (*csr.Builder, error) {
	start, rowOf := make([]int, c.Rows+1), make([]int32, columnStart[c.Cols])
	err := scanIndex(c.Index, len(rowOf), c.Rows, func(p, i int) {
		rowOf[p] = int32(i)
		start[i+1]++
	})
	if err != nil {
		return nil, err
	}
	for i := range c.Rows {
		start[i+1] += start[i]
	}
	cells, next, column := csr.NewBuilder(c.Rows, c.Cols, start), slices.Clone(start), 0
	return cells, scanFirst(c.Values, len(rowOf), func(p int, v float64) {
		for p >= columnStart[column+1] {
			column++
		}
		i := rowOf[p]
		cells.SetColumn(next[i], column)
		cells.SetValue(next[i], v)
		next[i]++
	})
}
