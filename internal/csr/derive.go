package csr

// Map returns the matrix with fn applied to every stored cell, row by row. It shares the
// columns with m, and stores the results even where they are zero.
func (m *Matrix) Map(fn func(i, j int, v float64) float64) *Matrix {
	mapped, place := *m, 0
	if m.file != nil {
		mapped.file, mapped.columns = nil, make([]int32, 0, m.Stored())
		var buffer Buffer
		for i := range m.Rows {
			mapped.columns = append(mapped.columns, m.Columns(m.Start[i], m.Start[i+1], &buffer)...)
		}
	}
	mapped.values = makeValues(m.Stored(), m.Stored())
	m.DoStored(func(i, j int, v float64) {
		mapped.values.set(place, fn(i, j, v))
		place++
	})
	return &mapped
}

// RowRange views the rows from lo up to hi, without copying their cells.
func (m *Matrix) RowRange(lo, hi int) *Matrix {
	first, end := m.Start[lo], m.Start[hi]
	start := make([]int, hi-lo+1)
	for i := range start {
		start[i] = m.Start[lo+i] - first
	}
	view := &Matrix{Rows: hi - lo, Cols: m.Cols, Start: start, panels: new(panelIndex)}
	if m.file != nil {
		view.file = &fileCells{File: m.file.File, firstPlace: m.file.firstPlace + first, isView: true}
	} else {
		view.columns, view.values = m.columns[first:end], m.values.slice(first, end)
	}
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
		copy(picked.m.columns[start[to]:], columns)
		for p, v := range values {
			picked.SetValue(start[to]+p, v)
		}
	}
	return &picked.m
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

// Transposed returns a copy whose rows are the columns of m.
func (m *Matrix) Transposed() *Matrix {
	return Collect(m.Cols, m.Rows, func(emit func(i, j int, v float64)) {
		m.DoStored(func(i, j int, v float64) { emit(j, i, v) })
	})
}
