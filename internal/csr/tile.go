package csr

import (
	"slices"
	"sync"
)

// minCellsPerPanelRow is the least mean number of cells that a row has in a panel. Below
// that, a product spends too much of its time in starting and ending rows.
const minCellsPerPanelRow = 48

// PanelWidth returns the width of the panels of columns that Tile finds at no cost. It is a
// power of two, and the same for the transpose. It is 0 for a matrix too small or too sparse to cut.
func (m *Matrix) PanelWidth() int {
	const minWidth, minPanels = 256, 8
	if m.panels == nil {
		return 0
	}
	density := float64(m.Stored()) / float64(m.Rows) / float64(m.Cols)
	// The narrowest panel can stay in the first-level cache, which pays for rows that are half as long.
	if minWidth*density >= minCellsPerPanelRow/2 && minWidth <= max(m.Rows, m.Cols)/minPanels {
		return minWidth
	}
	for width := minWidth; width <= max(m.Rows, m.Cols)/minPanels; width *= 2 {
		if float64(width)*density >= minCellsPerPanelRow {
			return width
		}
	}
	return 0
}

// panelIndex says where each row enters each panel. It is made when it is first needed.
type panelIndex struct {
	once  sync.Once
	start [][]int // By panel, then by row.
}

// panelStart returns the place of each row's first cell from a column on, which begins a panel or is past the last.
func (m *Matrix) panelStart(column, width int) []int {
	switch {
	case column == 0:
		return m.Start[:m.Rows]
	case column >= m.Cols:
		return m.Start[1:]
	}
	m.panels.once.Do(func() { m.panels.start = m.findPanels(width) })
	return m.panels.start[column/width]
}

func (m *Matrix) findPanels(width int) [][]int {
	start := make([][]int, (m.Cols+width-1)/width)
	for panel := 1; panel < len(start); panel++ {
		start[panel] = make([]int, m.Rows)
	}
	var buffer Buffer
	for i := range m.Rows {
		columns, p := m.Columns(m.Start[i], m.Start[i+1], &buffer), 0
		for panel := 1; panel < len(start); panel++ {
			for first := int32(panel * width); p < len(columns) && columns[p] < first; {
				p++
			}
			start[panel][i] = m.Start[i] + p
		}
	}
	return start
}

// A Tile is some columns of some rows. Its row i is at the places from Begin[i] up to End[i].
type Tile struct {
	Begin, End []int
	Columns    []int32
	// The values are in Single if Double is nil.
	Single []float32
	Double []float64
}

// Value returns the value at a place.
func (t *Tile) Value(place int) float64 {
	if t.Double != nil {
		return t.Double[place]
	}
	return float64(t.Single[place])
}

// Tile returns the cells in rows r0 up to r1 and columns c0 up to c1, which must not be changed.
// Columns that do not begin and end with panels cost a search in each row.
func (m *Matrix) Tile(r0, r1, c0, c1 int, buffer *Buffer) Tile {
	width, first, end := m.PanelWidth(), 0, m.Cols
	if width > 0 {
		first, end = c0/width*width, min((c1+width-1)/width*width, m.Cols)
	}
	t := Tile{m.panelStart(first, width)[r0:r1], m.panelStart(end, width)[r0:r1], m.columns, m.values.single, m.values.double}
	if m.file != nil {
		t = m.file.readTile(t.Begin, t.End, first, end, buffer)
	}
	if first == c0 && end == c1 {
		return t
	}
	begins, ends := resize(&buffer.begin, r1-r0), resize(&buffer.end, r1-r0)
	for i, begin := range t.Begin {
		row := t.Columns[begin:t.End[i]]
		skipped, _ := slices.BinarySearch(row, int32(c0))
		kept, _ := slices.BinarySearch(row[skipped:], int32(c1))
		begins[i], ends[i] = begin+skipped, begin+skipped+kept
	}
	t.Begin, t.End = begins, ends
	return t
}

// A Transposer copies ranges of a matrix's columns to compressed rows. Its zero value is ready to use.
type Transposer struct {
	source  Buffer
	copied  Buffer
	start   []int
	current Matrix
}

// Columns returns a matrix whose rows are the columns of m from lo up to hi. It is valid until the next call.
func (t *Transposer) Columns(m *Matrix, lo, hi int) *Matrix {
	tile := m.Tile(0, m.Rows, lo, hi, &t.source)
	// Each count is kept two places on, so that filling the rows leaves each one's start in its own place.
	start := resize(&t.start, hi-lo+2)
	clear(start)
	for i, begin := range tile.Begin {
		for _, j := range tile.Columns[begin:tile.End[i]] {
			start[int(j)-lo+2]++
		}
	}
	accumulate(start)
	stored := start[len(start)-1]
	columns, cells := resize(&t.copied.columns, stored), resize(&t.copied.values, stored)
	for i, begin := range tile.Begin {
		for p := begin; p < tile.End[i]; p++ {
			next := &start[int(tile.Columns[p])-lo+1]
			columns[*next], cells[*next] = int32(i), tile.Value(p)
			*next++
		}
	}
	t.current = Matrix{Rows: hi - lo, Cols: m.Rows, Start: start[:hi-lo+1], columns: columns, values: values{double: cells}}
	return &t.current
}
