// Package csr stores a sparse matrix as tiles of compressed rows.
//
// A tile's cells lie together in memory, and its columns count from its own first one. So a cell's
// column takes 1, 2 or 4 bytes, as the tile's width requires. Its value takes 1, 4 or 8, whichever
// loses nothing, and is always read as float64.
package csr

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mat"
)

// Matrix holds each cell once. It never changes, so matrices may share their memory.
type Matrix struct {
	Rows, Cols int
	// Start[i] is the number of cells in the rows before row i.
	Start []int
	// side is that of the square tiles, or 0 if one tile holds the whole matrix.
	side     int
	tiles    []Tile     // Row by row.
	file     *fileCells // If it is not nil, it stands in for the tiles.
	byColumn *copyByColumn
}

func newMatrix(rows, cols int, start []int) *Matrix {
	return &Matrix{Rows: rows, Cols: cols, Start: start, side: tileSide(rows, cols, start[rows]), byColumn: new(copyByColumn)}
}

// tileSide returns the least side, and so the least part of the factors for a product to keep in the
// cache, at which a tile's rows are long enough that little time goes to starting and ending them.
func tileSide(rows, cols, stored int) int {
	const minSide, maxSide, minTilesAlong, minCellsPerRow = 1 << 8, 1 << 15, 8, 24
	density := float64(stored) / float64(rows) / float64(cols)
	for side := minSide; side <= min(maxSide, max(rows, cols)/minTilesAlong); side *= 2 {
		if float64(side)*density >= minCellsPerRow {
			return side
		}
	}
	if uint64(stored) > math.MaxUint32 { // One tile cannot count that many.
		return maxSide
	}
	return 0
}

// TileSide returns the side of the square tiles. It is a power of two, and the same for the
// transpose. It is 0 for a matrix too small or too sparse to cut, which is one tile.
func (m *Matrix) TileSide() int { return m.side }

// tileShape returns the rows and columns of a tile that does not meet the matrix's edge.
func (m *Matrix) tileShape() (rows, cols int) {
	if m.side == 0 {
		return max(m.Rows, 1), max(m.Cols, 1)
	}
	return m.side, m.side
}

// tilesAcross returns the number of tiles that a row runs through.
func (m *Matrix) tilesAcross() int {
	_, width := m.tileShape()
	return (m.Cols + width - 1) / width
}

// A Buffer is memory for the cells that must be converted before they are read. Its zero
// value is ready to use. What is read into it is valid until the next read.
type Buffer struct {
	columns []int32
	values  []float64
	// A tile that was read from a file, and the part of a tile in some of its columns.
	read, narrowed     Tile
	fileBegin, fileEnd []int
}

// Dims returns the shape.
func (m *Matrix) Dims() (rows, cols int) { return m.Rows, m.Cols }

// Stored returns the number of stored cells.
func (m *Matrix) Stored() int { return m.Start[m.Rows] }

// tilesOfRow returns the tiles in memory that row i runs through.
func (m *Matrix) tilesOfRow(i int) []Tile {
	height, _ := m.tileShape()
	across := m.tilesAcross()
	return m.tiles[i/height*across:][:across]
}

// Row returns the stored cells of row i, by rising column. They must not be changed.
func (m *Matrix) Row(i int, buffer *Buffer) (columns []int32, values []float64) {
	if m.file != nil {
		begin, end := m.Start[i:i+1], m.Start[i+1:i+2]
		columns, _ = m.file.readColumns(begin, end, 0, m.Cols, buffer)
		return columns, m.file.readValues(begin, end, buffer)
	}
	length := m.Start[i+1] - m.Start[i]
	columns, values = resize(&buffer.columns, length), resize(&buffer.values, length)
	tiles, done := m.tilesOfRow(i), 0
	for n := range tiles {
		t := &tiles[n]
		lo, hi := t.Places(i - t.FirstRow)
		t.Columns.read(columns[done:done+hi-lo], lo, t.FirstColumn)
		t.Values.Read(values[done:done+hi-lo], lo)
		done += hi - lo
	}
	return columns, values
}

// At returns a cell.
func (m *Matrix) At(i, j int) float64 {
	if j < 0 || j >= m.Cols {
		panic(mat.ErrColAccess) // As every mat.Matrix does.
	}
	if m.file != nil {
		return m.file.at(m.Start[i], m.Start[i+1], j)
	}
	_, width := m.tileShape()
	t := &m.tilesOfRow(i)[j/width]
	lo, hi := t.Places(i - t.FirstRow)
	if p, found := sort.Find(hi-lo, func(p int) int { return j - t.FirstColumn - t.Columns.At(lo+p) }); found {
		return t.Values.At(lo + p)
	}
	return 0
}

// T returns a transposed view.
func (m *Matrix) T() mat.Matrix { return mat.Transpose{Matrix: m} }

// DoNonZero calls fn for each cell that is not zero, row by row.
func (m *Matrix) DoNonZero(fn func(i, j int, v float64)) {
	var buffer Buffer
	for i := range m.Rows {
		columns, values := m.Row(i, &buffer)
		for p, v := range values {
			if v != 0 {
				fn(i, int(columns[p]), v)
			}
		}
	}
}

// DoStored calls fn for each stored cell, zeros too, row by row.
func (m *Matrix) DoStored(fn func(i, j int, v float64)) {
	var buffer Buffer
	for i := range m.Rows {
		columns, values := m.Row(i, &buffer)
		for p, v := range values {
			fn(i, int(columns[p]), v)
		}
	}
}

// resize returns the first n elements of the buffer, which it replaces if it is too short.
// A buffer that has to grow gets room to spare.
func resize[T any](buffer *[]T, n int) []T {
	switch {
	case *buffer == nil:
		*buffer = make([]T, n)
	case cap(*buffer) < n:
		*buffer = make([]T, n, n+n/4)
	}
	*buffer = (*buffer)[:n]
	return *buffer
}
