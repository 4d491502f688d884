// Package kernel holds the vector kernels that every solver is built from.
//
// Each has a pure-Go twin, which is its specification and serves processors
// without assembly. The callers are trusted: shapes are not checked, and nothing
// allocates.
package kernel

//go:generate go run -C gen . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg kernel
//go:generate go run -C gen ./neon -out ../kernels_arm64.s -stubs ../kernels_arm64.go

import "unsafe"

// Mat is a row-major view of a matrix.
type Mat struct {
	Rows, Cols, Stride int
	Data               []float64
}

// line is the number of elements in a cache line.
const line = 8

// NewMat returns a zero matrix whose rows start on cache lines. The stride is an
// odd number of lines, so that a column does not fall into one set of the cache.
func NewMat(rows, cols int) Mat {
	return aligned(rows, cols, ((cols+line-1)/line|1)*line)
}

// NewNarrow is NewMat for many short rows, which it pads less.
func NewNarrow(rows, cols int) Mat { return aligned(rows, cols, (cols+3)&^3) }

func aligned(rows, cols, stride int) Mat {
	data := make([]float64, rows*stride+line)
	skip := int(-uintptr(unsafe.Pointer(&data[0])) % (8 * line) / 8)
	return Mat{rows, cols, stride, data[skip : skip+rows*stride]}
}

// Vector views v as a matrix of one row.
func Vector(v []float64) Mat { return Mat{1, len(v), len(v), v} }

// Row returns row i.
func (m Mat) Row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols:m.Cols] }

// At returns the entry in row i and column j.
func (m Mat) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set changes the entry in row i and column j.
func (m Mat) Set(i, j int, v float64) { m.Data[i*m.Stride+j] = v }

// RowRange views the rows from lo up to hi.
func (m Mat) RowRange(lo, hi int) Mat {
	return Mat{hi - lo, m.Cols, m.Stride, m.Data[min(lo*m.Stride, len(m.Data)):]}
}

// ColRange views the columns from lo up to hi.
func (m Mat) ColRange(lo, hi int) Mat {
	return Mat{m.Rows, hi - lo, m.Stride, m.Data[min(lo, len(m.Data)):]}
}

// Fill sets every entry to v.
func (m Mat) Fill(v float64) {
	for i := range m.Rows {
		row := m.Row(i)
		if v == 0 {
			clear(row)
			continue
		}
		for j := range row {
			row[j] = v
		}
	}
}

// Copy overwrites m with src.
func (m Mat) Copy(src Mat) {
	for i := range m.Rows {
		copy(m.Row(i), src.Row(i))
	}
}

// Clone returns a copy.
func (m Mat) Clone() Mat {
	c := NewMat(m.Rows, m.Cols)
	c.Copy(m)
	return c
}

// T returns a transposed copy.
func (m Mat) T() Mat {
	t := NewMat(m.Cols, m.Rows)
	Transpose(t, m)
	return t
}

// Pick returns a copy of the given rows, in that order.
func (m Mat) Pick(rows []int) Mat {
	p := NewMat(len(rows), m.Cols)
	for to, from := range rows {
		copy(p.Row(to), m.Row(from))
	}
	return p
}

// ClipNegatives sets the negative entries to zero.
func (m Mat) ClipNegatives() {
	for i := range m.Rows {
		row := m.Row(i)
		for j, v := range row {
			row[j] = max(v, 0)
		}
	}
}
