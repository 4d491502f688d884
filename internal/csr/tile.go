package csr

import "sort"

// A Tile is a rectangle of a matrix, as compressed rows. Its rows and columns count from its own first ones.
type Tile struct {
	FirstRow, FirstColumn, Cols int
	// Row i has the places from Start[i]−Start[0] up to Start[i+1]−Start[0], by rising column.
	Start   []uint32
	Columns Indices
	Values  Values
}

// Rows returns the number of rows.
func (t *Tile) Rows() int { return len(t.Start) - 1 }

// Stored returns the number of stored cells.
func (t *Tile) Stored() int { return int(t.Start[t.Rows()] - t.Start[0]) }

// Places returns the range of the places of row i.
func (t *Tile) Places(i int) (lo, hi int) {
	return int(t.Start[i] - t.Start[0]), int(t.Start[i+1] - t.Start[0])
}

// EachCell passes the place of each cell, in order, with its row and column in the matrix.
func (t *Tile) EachCell(visit func(place, i, j int)) {
	for i := range t.Rows() {
		for p, end := t.Places(i); p < end; p++ {
			visit(p, t.FirstRow+i, t.FirstColumn+t.Columns.At(p))
		}
	}
}

// RowRange views the rows from lo up to hi.
func (t *Tile) RowRange(lo, hi int) Tile {
	first, end := int(t.Start[lo]-t.Start[0]), int(t.Start[hi]-t.Start[0])
	columns := Indices{t.Columns.Bytes[first*t.Columns.Size:], t.Columns.Size}
	return Tile{t.FirstRow + lo, t.FirstColumn, t.Cols, t.Start[lo : hi+1], columns, t.Values.slice(first, end)}
}

// setColumnRange makes t a copy of the other tile's columns from lo up to hi.
func (t *Tile) setColumnRange(from *Tile, lo, hi int) {
	t.FirstRow, t.FirstColumn, t.Cols = from.FirstRow, from.FirstColumn+lo, hi-lo
	places := func(i int) (first, end int) {
		begin, limit := from.Places(i)
		reaching := func(j int) int {
			return begin + sort.Search(limit-begin, func(p int) bool { return from.Columns.At(begin+p) >= j })
		}
		return reaching(lo), reaching(hi)
	}
	t.countRows(from.Rows(), places)
	t.Values.reset(t.Stored(), &from.Values)
	for i := range t.Rows() {
		first, end := places(i)
		t.Values.write(&from.Values, first, end, int(t.Start[i]))
		for p := range end - first {
			t.Columns.set(int(t.Start[i])+p, min(max(from.Columns.At(first+p), lo), hi-1)-lo) // A file that has changed may have them in any order.
		}
	}
}

// countRows sets Start for rows that are as long as the given ranges, and makes room for their columns.
func (t *Tile) countRows(rows int, places func(i int) (lo, hi int)) {
	resize(&t.Start, rows+1)[0] = 0
	for i := range rows {
		lo, hi := places(i)
		t.Start[i+1] = t.Start[i] + uint32(hi-lo)
	}
	t.Columns.reset(t.Stored(), t.Cols)
}

// EachTile passes the cells in rows r0 up to r1 and columns c0 up to c1, tile by tile, along each row of
// tiles in turn. They must not be changed or kept. Columns that cut through a tile cost a copy.
func (m *Matrix) EachTile(r0, r1, c0, c1 int, buffer *Buffer, visit func(Tile)) {
	height, width := m.tileShape()
	for top := r0; top < r1; {
		bottom := min(r1, (top/height+1)*height)
		for left := c0 / width * width; left < c1; left += width {
			var t Tile
			if m.file != nil {
				t = m.readTile(top, bottom, left, buffer)
			} else {
				whole := &m.tilesOfRow(top)[left/width]
				t = whole.RowRange(top-whole.FirstRow, bottom-whole.FirstRow)
			}
			if left < c0 || c1 < left+t.Cols {
				buffer.narrowed.setColumnRange(&t, max(c0-left, 0), min(c1-left, t.Cols))
				t = buffer.narrowed
			}
			visit(t)
		}
		top = bottom
	}
}
