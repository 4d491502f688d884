package csr

import (
	"sync"

	"github.com/nmfkit/nmfkit/internal/memory"
)

// Transposed returns a copy whose rows are the columns of m.
func (m *Matrix) Transposed() *Matrix {
	transposed := *new(Transposer).Columns(m, 0, m.Cols)
	transposed.byColumn = new(copyByColumn)
	return &transposed
}

type copyByColumn struct {
	once       sync.Once
	transposed *Matrix
}

// ByColumn returns the transpose of a matrix of many tiles, which it makes once and keeps: a product
// is quicker along rows than across them. It returns nil for a file, and if the cells take much memory or little is left.
func (m *Matrix) ByColumn() *Matrix {
	const maxBytesPerCell = 5
	if m.side == 0 || m.file != nil {
		return nil
	}
	m.byColumn.once.Do(func() {
		bytes := 0
		for n := range m.tiles {
			t := &m.tiles[n]
			bytes += t.Stored() * (t.Columns.Size + t.Values.Size())
		}
		if bytes <= maxBytesPerCell*m.Stored() && memory.Check(2*float64(bytes)) == nil { // The copy must leave room for the fit.
			transposed := m.Transposed()
			transposed.byColumn.once.Do(func() { transposed.byColumn.transposed = m })
			m.byColumn.transposed = transposed
		}
	})
	return m.byColumn.transposed
}

// A Transposer copies ranges of a matrix's columns to rows. Its zero value is ready to use.
type Transposer struct {
	source  Buffer
	current Matrix
}

// Columns returns a matrix whose rows are the columns of m from lo up to hi, which begin with a tile or
// lie within one. It is valid until the next call, and has no copy ByColumn.
func (t *Transposer) Columns(m *Matrix, lo, hi int) *Matrix {
	to := &t.current
	to.Rows, to.Cols, to.side = hi-lo, m.Rows, m.side
	height, width := to.tileShape()
	resize(&to.tiles, (to.Rows+height-1)/height*to.tilesAcross())
	clear(resize(&to.Start, to.Rows+1))
	m.EachTile(0, m.Rows, lo, hi, &t.source, func(from Tile) {
		from.FirstColumn -= lo
		tile := &to.tilesOfRow(from.FirstColumn)[from.FirstRow/width]
		tile.setTransposed(&from)
		for i := range tile.Rows() {
			to.Start[tile.FirstRow+i+1] += int(tile.Start[i+1] - tile.Start[i])
		}
	})
	accumulate(to.Start)
	return to
}

// setTransposed makes t the transpose of the other tile.
func (t *Tile) setTransposed(from *Tile) {
	t.FirstRow, t.FirstColumn, t.Cols = from.FirstColumn, from.FirstRow, from.Rows()
	// Each count is kept two places on, so that filling the rows leaves each one's start in its own place.
	start := resize(&t.Start, from.Cols+2)
	clear(start)
	for p := range from.Stored() {
		start[from.Columns.At(p)+2]++
	}
	accumulate(start)
	t.Columns.reset(from.Stored(), t.Cols)
	t.Values.reset(from.Stored(), &from.Values)
	switch next := start[1:]; {
	case t.Values.Double != nil:
		transposeCells(t.Columns, t.Values.Double, next, from, from.Values.Double)
	case t.Values.Single != nil:
		transposeCells(t.Columns, t.Values.Single, next, from, from.Values.Single)
	default:
		transposeCells(t.Columns, t.Values.Counts, next, from, from.Values.Counts)
	}
	t.Start = start[:from.Cols+1]
}

// transposeCells puts each cell of column j at the place next[j], and moves that on.
func transposeCells[T uint8 | float32 | float64](columns Indices, values []T, next []uint32, from *Tile, fromValues []T) {
	fromColumns := from.Columns
	for i := range from.Rows() {
		for p, end := from.Places(i); p < end; p++ {
			j := fromColumns.At(p)
			place := next[j]
			next[j]++
			columns.set(int(place), i)
			values[place] = fromValues[p]
		}
	}
}
