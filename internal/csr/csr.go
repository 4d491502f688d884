// Package csr stores a sparse matrix as compressed rows.
//
// A stored cell takes 8 bytes: 4 for its column and 4 for its value. If float32 cannot hold
// some value exactly, all values take 8. They are always read as float64.
package csr

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Matrix holds row i at the places from Start[i] up to Start[i+1], by rising column, each
// column once. It never changes, so matrices may share their memory.
type Matrix struct {
	Rows, Cols int
	Start      []int
	columns    []int32
	values     values
	panels     *panelIndex // Nil for a matrix that is not to be cut into panels.
	file       *fileCells  // If it is not nil, it stands in for columns and values.
}

// A Buffer is memory for the cells that must be converted before they are read. Its zero
// value is ready to use. What is read into it is valid until the next read.
type Buffer struct {
	columns []int32
	values  []float64
	// Lists of places, for Tile and for a matrix in a file.
	start, begin, end, fileBegin, fileEnd []int
}

// Dims returns the shape.
func (m *Matrix) Dims() (rows, cols int) { return m.Rows, m.Cols }

// Stored returns the number of stored cells.
func (m *Matrix) Stored() int { return m.Start[m.Rows] }

// Columns returns the columns of the cells at the places from lo up to hi. They must not be changed.
func (m *Matrix) Columns(lo, hi int, buffer *Buffer) []int32 {
	if m.file != nil {
		columns, _ := m.file.readColumns([]int{lo}, []int{hi}, 0, m.Cols, buffer)
		return columns
	}
	return m.columns[lo:hi]
}

// Values returns the values of the cells at the places from lo up to hi. They must not be changed.
func (m *Matrix) Values(lo, hi int, buffer *Buffer) []float64 {
	if m.file != nil {
		return m.file.readValues([]int{lo}, []int{hi}, buffer)
	}
	return m.values.between(lo, hi, &buffer.values)
}

// Row returns the stored cells of row i. They must not be changed.
func (m *Matrix) Row(i int, buffer *Buffer) (columns []int32, values []float64) {
	lo, hi := m.Start[i], m.Start[i+1]
	return m.Columns(lo, hi, buffer), m.Values(lo, hi, buffer)
}

// At returns a cell.
func (m *Matrix) At(i, j int) float64 {
	if j < 0 || j >= m.Cols {
		panic(mat.ErrColAccess) // As every mat.Matrix does.
	}
	if m.file != nil {
		return m.file.at(m.Start[i], m.Start[i+1], j)
	}
	if p, ok := slices.BinarySearch(m.columns[m.Start[i]:m.Start[i+1]], int32(j)); ok {
		return m.values.at(m.Start[i] + p)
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
