// Package csr stores a sparse matrix as compressed rows.
package csr

import (
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"
)

// Matrix holds row i at places Start[i] to Start[i+1] of Index and Values, by
// rising column, each column once.
type Matrix struct {
	Rows, Cols int
	Start      []int
	Index      []int32
	Values     []float64
}

// A Listing emits cells, the same ones each time that it is called.
type Listing func(emit func(i, j int, v float64))

// Collect builds a matrix from cells in any order. Repeats are added up.
func Collect(rows, cols int, list Listing) *Matrix {
	start := make([]int, rows+1)
	list(func(i, _ int, _ float64) { start[i+1]++ })
	for i := range rows {
		start[i+1] += start[i]
	}
	index, values := make([]int32, start[rows]), make([]float64, start[rows])
	next := slices.Clone(start)
	list(func(i, j int, v float64) {
		index[next[i]], values[next[i]] = int32(j), v
		next[i]++
	})
	return New(rows, cols, start, index, values)
}

// New makes a matrix of compressed rows whose columns may be in any order and repeat.
// It keeps and reorders the slices.
func New(rows, cols int, start []int, index []int32, values []float64) *Matrix {
	m := &Matrix{rows, cols, start, index, values}
	m.sortAndMerge()
	return m
}

func (m *Matrix) sortAndMerge() {
	kept := 0
	for i := range m.Rows {
		lo, hi := m.Start[i], m.Start[i+1]
		if !slices.IsSorted(m.Index[lo:hi]) {
			sort.Stable(byColumn{m.Index[lo:hi], m.Values[lo:hi]})
		}
		m.Start[i] = kept
		for p := lo; p < hi; p++ {
			if kept > m.Start[i] && m.Index[kept-1] == m.Index[p] {
				m.Values[kept-1] += m.Values[p]
				continue
			}
			m.Index[kept], m.Values[kept] = m.Index[p], m.Values[p]
			kept++
		}
	}
	m.Start[m.Rows] = kept
	m.Index, m.Values = m.Index[:kept], m.Values[:kept]
}

type byColumn struct {
	index  []int32
	values []float64
}

func (r byColumn) Len() int           { return len(r.index) }
func (r byColumn) Less(a, b int) bool { return r.index[a] < r.index[b] }
func (r byColumn) Swap(a, b int) {
	r.index[a], r.index[b] = r.index[b], r.index[a]
	r.values[a], r.values[b] = r.values[b], r.values[a]
}

// Dims returns the shape.
func (m *Matrix) Dims() (rows, cols int) { return m.Rows, m.Cols }

// At returns a cell.
func (m *Matrix) At(i, j int) float64 {
	if j < 0 || j >= m.Cols {
		panic(mat.ErrColAccess) // As every mat.Matrix does.
	}
	if p, ok := slices.BinarySearch(m.Index[m.Start[i]:m.Start[i+1]], int32(j)); ok {
		return m.Values[m.Start[i]+p]
	}
	return 0
}

// T returns a transposed view.
func (m *Matrix) T() mat.Matrix { return mat.Transpose{Matrix: m} }

// DoNonZero calls fn for each cell that is not zero, row by row.
func (m *Matrix) DoNonZero(fn func(i, j int, v float64)) {
	m.DoStored(func(i, j int, v float64) {
		if v != 0 {
			fn(i, j, v)
		}
	})
}

// DoStored calls fn for each stored cell, zeros too, row by row.
func (m *Matrix) DoStored(fn func(i, j int, v float64)) {
	for i := range m.Rows {
		for p := m.Start[i]; p < m.Start[i+1]; p++ {
			fn(i, int(m.Index[p]), m.Values[p])
		}
	}
}

// Transposed returns a copy whose rows are the columns of m.
func (m *Matrix) Transposed() *Matrix {
	return Collect(m.Cols, m.Rows, func(emit func(i, j int, v float64)) {
		m.DoStored(func(i, j int, v float64) { emit(j, i, v) })
	})
}
