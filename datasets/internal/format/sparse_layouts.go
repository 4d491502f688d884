package format

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit"
)

var errSparse = errors.New("the indices of the sparse matrix do not fit its values: the file is damaged, so save it again")

func isIndex(i float64, limit int) bool { return i >= 0 && i < float64(limit) && i == float64(int(i)) }

// Compressed is a sparse matrix that is stored row by row, or column by column: line k
// is at places Start[k] to Start[k+1] of Index and Values.
type Compressed struct {
	Rows, Cols           int
	ByColumn             bool
	Start, Index, Values Vector
}

// Sparse reads the matrix.
func (c Compressed) Sparse(o Options) (*nmfkit.Data, error) {
	cells, err := c.Listing()
	if err != nil {
		return nil, err
	}
	return cells.Sparse(o)
}

func (c Compressed) lines() (count, length int) {
	if c.ByColumn {
		return c.Cols, c.Rows
	}
	return c.Rows, c.Cols
}

// Starts reads Start, and checks it and the shape. It asks no memory for the cells.
func (c Compressed) Starts() ([]int, error) {
	if err := checkSparseShape(c.Rows, c.Cols, max(c.Index.Len(), c.Values.Len())); err != nil {
		return nil, err
	}
	lines, _ := c.lines()
	if c.Start.Len() != lines+1 {
		return nil, errSparse
	}
	offsets, err := Collect(c.Start)
	if err != nil {
		return nil, err
	}
	start := Ints(offsets)
	if start[0] != 0 || !slices.IsSorted(start) || start[lines] > min(c.Index.Len(), c.Values.Len()) {
		return nil, errSparse
	}
	return start, nil
}

// Listing reads and checks Start, and leaves the other vectors in the file.
func (c Compressed) Listing() (Listing, error) {
	// The vectors may have spare room at their ends, which is scanned too.
	if err := CheckSparse(c.Rows, c.Cols, max(c.Index.Len(), c.Values.Len())); err != nil {
		return Listing{}, err
	}
	start, err := c.Starts()
	if err != nil {
		return Listing{}, err
	}
	lines, lineLength := c.lines()
	stored := start[lines]
	each := func(withValues bool, emit Emitter) error {
		vectors := []Vector{c.Index}
		if withValues {
			vectors = append(vectors, c.Values)
		}
		line := 0
		return scanTogether(vectors, stored, func(first int, batches [][]float64) error {
			values := batches[len(batches)-1]
			for n, index := range batches[0] {
				if !isIndex(index, lineLength) {
					return fmt.Errorf("stored cell %d has the index %v, outside the matrix: save it again", first+n, index)
				}
				for first+n >= start[line+1] {
					line++
				}
				emit(line, int(index), values[n])
			}
			return nil
		})
	}
	cells := Listing{lines, lineLength, stored, RowByRow, each}
	if c.ByColumn {
		return cells.T(), nil
	}
	return cells, nil
}

// Coordinates is a sparse matrix that is stored as the row, the column and the value of each cell.
type Coordinates struct {
	Rows, Cols int
	// Origin is the index of the first row and of the first column.
	Origin                  int
	RowOf, ColumnOf, Values Vector
}

// Listing leaves the vectors in the file.
func (c Coordinates) Listing() Listing {
	stored, origin := c.Values.Len(), float64(c.Origin)
	return Listing{c.Rows, c.Cols, stored, Unordered, func(withValues bool, emit Emitter) error {
		if c.RowOf.Len() != stored || c.ColumnOf.Len() != stored {
			return errSparse
		}
		vectors := []Vector{c.RowOf, c.ColumnOf}
		if withValues {
			vectors = append(vectors, c.Values)
		}
		return scanTogether(vectors, stored, func(first int, batches [][]float64) error {
			for n, v := range batches[len(batches)-1] {
				i, j := batches[0][n], batches[1][n]
				if !isIndex(i-origin, c.Rows) || !isIndex(j-origin, c.Cols) {
					return fmt.Errorf("stored cell %d is at (%v, %v), outside the %s matrix: save it again", first+n, i, j, Shape(c.Rows, c.Cols))
				}
				emit(int(i-origin), int(j-origin), v)
			}
			return nil
		})
	}}
}
