package csr

import "slices"

// Map returns the matrix with fn applied to every stored cell, in any order. It shares the
// columns with m, and stores the results even where they are zero.
func (m *Matrix) Map(fn func(i, j int, v float64) float64) *Matrix {
	mapped := newMatrix(m.Rows, m.Cols, m.Start)
	var buffer Buffer
	m.EachTile(0, m.Rows, 0, m.Cols, &buffer, func(t Tile) {
		values := Values{Counts: make([]uint8, t.Stored())}
		t.EachCell(func(p, i, j int) { values.set(p, fn(i, j, t.Values.At(p))) })
		t.Values = values
		if m.file != nil {
			t.Start, t.Columns.Bytes = slices.Clone(t.Start), slices.Clone(t.Columns.Bytes)
		}
		mapped.tiles = append(mapped.tiles, t)
	})
	return mapped
}

// RowRange returns the rows from lo up to hi. Cells in a file stay there, and others are copied.
func (m *Matrix) RowRange(lo, hi int) *Matrix {
	if m.file == nil {
		rows := make([]int, hi-lo)
		for i := range rows {
			rows[i] = lo + i
		}
		return m.PickRows(rows)
	}
	start := make([]int, hi-lo+1)
	for i := range start {
		start[i] = m.Start[lo+i] - m.Start[lo]
	}
	view := newMatrix(hi-lo, m.Cols, start)
	view.file = &fileCells{File: m.file.File, firstPlace: m.file.firstPlace + m.Start[lo], isView: true}
	return view
}

// PickRows returns a copy of the given rows, in that order. A row may be given twice.
func (m *Matrix) PickRows(rows []int) *Matrix {
	start := make([]int, len(rows)+1)
	for to, from := range rows {
		start[to+1] = start[to] + m.Start[from+1] - m.Start[from]
	}
	picked := NewBuilder(len(rows), m.Cols, start)
	var buffer Buffer
	for to, from := range rows {
		columns, values := m.Row(from, &buffer)
		copy(picked.plain.columns[start[to]:], columns)
		for p, v := range values {
			picked.SetValue(start[to]+p, v)
		}
	}
	return picked.plain.cut()
}

// PickColumns returns a copy of the given columns, in that order. A column may be given twice.
func (m *Matrix) PickColumns(columns []int) *Matrix {
	destinations := make([][]int, m.Cols)
	for to, from := range columns {
		destinations[from] = append(destinations[from], to)
	}
	return Collect(m.Rows, len(columns), func(emit func(i, j int, v float64)) {
		m.DoStored(func(i, from int, v float64) {
			for _, to := range destinations[from] {
				emit(i, to, v)
			}
		})
	})
}
