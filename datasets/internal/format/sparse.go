package format

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/internal/progress"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// maxEmptyLines is how far a side of a sparse matrix may exceed its number of
// stored cells. Each row costs memory, and takes no room in a file.
const maxEmptyLines = 10_000_000

var errChanged = errors.New("the file changed while it was being read: open it again")

// Order is the order in which a file lists the cells of a sparse matrix.
type Order int

// The orders.
const (
	Unordered Order = iota
	RowByRow
	ColumnByColumn
)

// An Emitter receives the cell in row i and column j.
type Emitter func(i, j int, v float64)

// Listing gives the stored cells of a sparse matrix without holding them, so that
// they can go from a file straight into the storage of the matrix.
type Listing struct {
	Rows, Cols int
	// MaxStored bounds the number of cells.
	MaxStored int
	// Order saves a pass. If it is wrong, the matrix is the same, and takes more memory to build.
	Order Order
	// Each emits the same cells each time, all inside the matrix. Unless withValues is set, the values may be any.
	Each func(withValues bool, emit Emitter) error
}

// T lists the transpose.
func (l Listing) T() Listing {
	order := map[Order]Order{RowByRow: ColumnByColumn, ColumnByColumn: RowByRow}[l.Order]
	return Listing{l.Cols, l.Rows, l.MaxStored, order, func(withValues bool, emit Emitter) error {
		return l.Each(withValues, func(i, j int, v float64) { emit(j, i, v) })
	}}
}

// Mirrored adds each cell's image across the diagonal of a square matrix, multiplied by factor.
func (l Listing) Mirrored(factor float64) Listing {
	return Listing{l.Rows, l.Cols, 2 * l.MaxStored, Unordered, func(withValues bool, emit Emitter) error {
		return l.Each(withValues, func(i, j int, v float64) {
			emit(i, j, v)
			if i != j {
				emit(j, i, factor*v)
			}
		})
	}}
}

// Sparse builds the matrix, in which repeated cells are added up. If the options transpose it
// afterwards, it is stored so that the result is held row by row, as all sparse data is.
func (l Listing) Sparse(o Options) (*nmfkit.Data, error) {
	if err := CheckSparse(l.Rows, l.Cols, l.MaxStored); err != nil {
		return nil, err
	}
	if o.Transpose {
		l = l.T()
	}
	build := l.countAndFill
	if l.Order == RowByRow && l.MaxStored <= csr.MaxAppended {
		build = l.appendRows
	}
	m, err := build(o.Progress)
	switch {
	case err != nil:
		return nil, err
	case o.Transpose:
		return nmfkit.NewData(m.T()), nil
	}
	return nmfkit.NewData(m), nil
}

// CheckSparse refuses a matrix that is empty, far larger than its file, or too large for the memory.
func CheckSparse(rows, cols, stored int) error {
	const bytesPerCell = 7  // Its column, in a list and in a tile, and its value as a byte.
	const bytesPerLine = 24 // The start of a row or column, and working copies of it.
	if err := checkSparseShape(rows, cols, stored); err != nil {
		return err
	}
	return checkSparseMemory(stored, bytesPerCell*float64(stored)+bytesPerLine*float64(max(rows, cols)))
}

func checkSparseShape(rows, cols, stored int) error {
	switch {
	case rows < 1 || cols < 1:
		return errEmpty(rows, cols)
	case max(rows, cols) > min(stored+maxEmptyLines, math.MaxInt32):
		return fmt.Errorf("the header claims a %s matrix for %d stored cells: a side may exceed their number by at most %d, "+
			"so drop the empty rows and columns", Shape(rows, cols), stored, maxEmptyLines)
	}
	return nil
}

func checkSparseMemory(stored int, bytes float64) error {
	if err := memory.Check(bytes); err != nil {
		return fmt.Errorf("the sparse matrix has %d stored cells: %w: save fewer rows or columns", stored, err)
	}
	return nil
}

// fill passes the cells to store, with a check of the memory before a value makes the storage widen.
func (l Listing) fill(reporter *progress.Reporter, store Emitter) error {
	const cellsPerReport = 1 << 16
	var tooLarge error
	valueSize, count := 1, 0
	err := l.Each(true, func(i, j int, v float64) {
		if size := csr.SizeOf(v); size > valueSize && tooLarge == nil {
			valueSize, tooLarge = size, checkSparseMemory(l.MaxStored, float64(size)*float64(l.MaxStored))
		}
		if tooLarge == nil {
			store(i, j, v)
		}
		count++
		if count%cellsPerReport == 0 {
			reporter.SetShare(float64(count) / float64(l.MaxStored))
		}
	})
	return cmp.Or(tooLarge, err)
}

// appendRows builds the matrix in one pass.
func (l Listing) appendRows(reporter *progress.Reporter) (*csr.Matrix, error) {
	cells := csr.NewAppender(l.Rows, l.Cols, l.MaxStored)
	if err := l.fill(reporter, cells.Add); err != nil {
		return nil, err
	}
	return cells.Matrix(), nil
}

// countAndFill builds the matrix in two passes, of which the first counts the cells of each row.
func (l Listing) countAndFill(reporter *progress.Reporter) (*csr.Matrix, error) {
	start := make([]int, l.Rows+1)
	if err := l.Each(false, func(i, _ int, _ float64) { start[i+1]++ }); err != nil {
		return nil, err
	}
	for i := range l.Rows {
		start[i+1] += start[i]
	}
	cells, next, stored := csr.NewBuilder(l.Rows, l.Cols, start), slices.Clone(start[:l.Rows]), start[l.Rows]
	batches := newRowBatches(l.Rows, stored, func(batch []cell) {
		for _, c := range batch {
			if place := next[c.row]; place < stored {
				cells.SetColumn(place, int(c.column))
				cells.SetValue(place, c.value)
			}
			next[c.row]++
		}
	})
	err := l.fill(reporter, batches.add)
	batches.flush()
	switch {
	case err != nil:
		return nil, err
	case !slices.Equal(next, start[1:]):
		return nil, errChanged
	}
	return cells.Matrix(), nil
}

type cell struct {
	row, column int32
	value       float64
}

// rowsPerBatch is few enough that the ends of their cells all stay in the cache.
const rowsPerBatch = 512

// rowBatches groups cells by ranges of rows. To store them as they come would miss the cache for each.
type rowBatches struct {
	batches [][]cell
	store   func([]cell)
}

func newRowBatches(rows, stored int, store func([]cell)) *rowBatches {
	const maxLength, minCellsPerBuffered = 16 * rowsPerBatch, 32
	b := &rowBatches{make([][]cell, rows/rowsPerBatch+1), store}
	length := min(maxLength, 1+stored/minCellsPerBuffered/len(b.batches))
	for n := range b.batches {
		b.batches[n] = make([]cell, 0, length)
	}
	return b
}

func (b *rowBatches) add(i, j int, v float64) {
	batch := &b.batches[i/rowsPerBatch]
	*batch = append(*batch, cell{int32(i), int32(j), v})
	if len(*batch) == cap(*batch) {
		b.store(*batch)
		*batch = (*batch)[:0]
	}
}

// flush stores the cells that remain, and ends the use of the batches.
func (b *rowBatches) flush() {
	for _, batch := range b.batches {
		b.store(batch)
	}
}
