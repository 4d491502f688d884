package csr

import (
	"math"
	"slices"
	"sort"
)

// A Builder fills the storage of a matrix whose rows have known lengths. Cells may be set
// in any order. The caller checks that places and columns are in range.
type Builder struct{ plain plainRows }

// NewBuilder makes room for row i at the places from start[i] up to start[i+1]. It keeps start.
func NewBuilder(rows, cols int, start []int) *Builder {
	stored := start[rows]
	return &Builder{allocate(rows, cols, start, stored, stored)}
}

func allocate(rows, cols int, start []int, length, capacity int) plainRows {
	return plainRows{rows, cols, start, make([]int32, length, capacity), Values{Counts: make([]uint8, length, capacity)}}
}

// SetColumn sets the column of the cell at a place.
func (b *Builder) SetColumn(place, j int) { b.plain.columns[place] = int32(j) }

// SetValue sets the value of the cell at a place.
func (b *Builder) SetValue(place int, v float64) { b.plain.values.set(place, v) }

// Matrix sorts each row by column, adds up repeated cells, and ends the use of the builder.
func (b *Builder) Matrix() *Matrix {
	m, kept := &b.plain, 0
	for i := range m.rows {
		lo, hi := m.start[i], m.start[i+1]
		m.start[i] = kept
		if kept == lo && isRising(m.columns[lo:hi]) {
			kept = hi
			continue
		}
		if !slices.IsSorted(m.columns[lo:hi]) {
			sort.Stable(&byColumn{m.columns[lo:hi], m.values.slice(lo, hi)})
		}
		for p := lo; p < hi; p++ {
			if kept > m.start[i] && m.columns[kept-1] == m.columns[p] {
				m.values.set(kept-1, m.values.At(kept-1)+m.values.At(p))
				continue
			}
			m.columns[kept] = m.columns[p]
			m.values.set(kept, m.values.At(p))
			kept++
		}
	}
	m.start[m.rows] = kept
	return m.cut()
}

func isRising(columns []int32) bool {
	for p := 1; p < len(columns); p++ {
		if columns[p] <= columns[p-1] {
			return false
		}
	}
	return true
}

type byColumn struct {
	columns []int32
	values  Values
}

func (r *byColumn) Len() int           { return len(r.columns) }
func (r *byColumn) Less(p, q int) bool { return r.columns[p] < r.columns[q] }
func (r *byColumn) Swap(p, q int) {
	r.columns[p], r.columns[q] = r.columns[q], r.columns[p]
	r.values.swap(p, q)
}

// A Listing emits cells, the same ones each time that it is called.
type Listing func(emit func(i, j int, v float64))

// Collect builds a matrix from cells in any order, which it lists twice. Repeats are added up.
func Collect(rows, cols int, list Listing) *Matrix {
	start := make([]int, rows+1)
	list(func(i, _ int, _ float64) { start[i+1]++ })
	accumulate(start)
	b, next := NewBuilder(rows, cols, start), slices.Clone(start)
	list(func(i, j int, v float64) {
		b.SetColumn(next[i], j)
		b.SetValue(next[i], v)
		next[i]++
	})
	return b.Matrix()
}

// accumulate replaces each count with the sum of the counts up to it.
func accumulate[T int | uint32](counts []T) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// An Appender builds a matrix from cells that can be listed only once. Cells that come row
// by row take no more memory than in a Builder, and others 4 bytes each until it is built.
type Appender struct {
	plain   plainRows // start[i+1] counts the cells of row i.
	lastRow int       // While the cells come row by row.
	rowOf   []uint32  // Once they no longer do.
}

// MaxAppended is the most cells that an Appender takes.
const MaxAppended = math.MaxUint32

// NewAppender makes room for the expected number of cells. More may be added, at the cost of copying.
func NewAppender(rows, cols, expected int) *Appender {
	return &Appender{plain: allocate(rows, cols, make([]int, rows+1), 0, expected)}
}

// Add lists a cell, which the caller has checked to be inside the matrix.
func (a *Appender) Add(i, j int, v float64) {
	if a.rowOf == nil && i < a.lastRow {
		a.rowOf = make([]uint32, 0, cap(a.plain.columns))
		for row, count := range a.plain.start[1:] {
			for range count {
				a.rowOf = append(a.rowOf, uint32(row))
			}
		}
	}
	if a.rowOf != nil {
		a.rowOf = append(a.rowOf, uint32(i))
	}
	a.lastRow = i
	a.plain.start[i+1]++
	a.plain.columns = append(a.plain.columns, int32(j))
	a.plain.values.append(v)
}

// Matrix adds up repeated cells, and ends the use of the appender.
func (a *Appender) Matrix() *Matrix {
	accumulate(a.plain.start)
	// Each cell's row is replaced with its place, and the cells are swapped into their places.
	placeOf, next, cells := a.rowOf, slices.Clone(a.plain.start), byColumn{a.plain.columns, a.plain.values}
	for p, i := range a.rowOf {
		placeOf[p] = uint32(next[i])
		next[i]++
	}
	for p := range placeOf {
		for q := int(placeOf[p]); q != p; q = int(placeOf[p]) {
			cells.Swap(p, q)
			placeOf[p], placeOf[q] = placeOf[q], placeOf[p]
		}
	}
	a.rowOf = nil
	return (&Builder{a.plain}).Matrix()
}
