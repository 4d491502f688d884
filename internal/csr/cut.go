package csr

import "slices"

// plainRows is a matrix while it is built: row i has the places from start[i] up to start[i+1] of one list.
type plainRows struct {
	rows, cols int
	start      []int
	columns    []int32
	values     Values
}

// cut makes the tiles of rows whose columns rise. The values are rearranged where they lie, so that
// they are never held twice at their full size.
func (r *plainRows) cut() *Matrix {
	m := newMatrix(r.rows, r.cols, r.start)
	height, width := m.tileShape()
	m.tiles = make([]Tile, 0, (m.Rows+height-1)/height*m.tilesAcross())
	var spare Values
	for top := 0; top < m.Rows; top += height {
		start := r.start[top : min(top+height, m.Rows)+1]
		first, end := start[0], start[len(start)-1]
		source := r.values.slice(first, end)
		if width < m.Cols {
			spare.reset(end-first, &source)
			spare.write(&source, 0, end-first, 0)
			source = spare
		}
		// The part of row i in the next tile has the places from begin[i] up to limit[i].
		begin, limit, filled := slices.Clone(start), slices.Clone(start), first
		for left := 0; left < m.Cols; left += width {
			t := Tile{FirstRow: top, FirstColumn: left, Cols: min(width, m.Cols-left)}
			t.countRows(len(start)-1, func(i int) (lo, hi int) {
				begin[i] = limit[i]
				limit[i] += countBelow(r.columns[begin[i]:start[i+1]], left+t.Cols)
				return begin[i], limit[i]
			})
			t.Values = r.values.slice(filled, filled+t.Stored())
			for i, place := range t.Start[:t.Rows()] {
				t.Columns.write(r.columns[begin[i]:limit[i]], int(place), left)
				t.Values.write(&source, begin[i]-first, limit[i]-first, int(place))
			}
			m.tiles, filled = append(m.tiles, t), filled+t.Stored()
		}
	}
	m.narrowCounts()
	return m
}

// countBelow returns how many of the rising columns are below the limit.
func countBelow(columns []int32, limit int) int {
	for p, j := range columns {
		if int(j) >= limit {
			return p
		}
	}
	return len(columns)
}

// narrowCounts goes back to bytes in the tiles that do not hold the few large counts of a matrix.
// The other tiles get copies, so that the list that they all shared can be freed.
func (m *Matrix) narrowCounts() {
	fits, cellsThatFit := make([]bool, len(m.tiles)), 0
	for n := range m.tiles {
		fits[n] = m.tiles[n].Values.singlesFitCounts()
		if fits[n] {
			cellsThatFit += m.tiles[n].Stored()
		}
	}
	if 2*cellsThatFit <= m.Stored() {
		return
	}
	for n := range m.tiles {
		values := &m.tiles[n].Values
		if fits[n] {
			*values = Values{Counts: converted[uint8](values.Single, len(values.Single))}
		} else {
			values.Single = slices.Clone(values.Single)
		}
	}
}
