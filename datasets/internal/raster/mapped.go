package raster

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Mapped is a matrix in a file that is mapped into memory. It is safe for
// concurrent use. Cells that can no longer be read are NaN, and Err says why.
type Mapped struct {
	mapping
	layout Layout
}

// Map maps the matrix in a file, for reading only.
func Map(path string, layout Layout) (*Mapped, error) {
	m := &Mapped{layout: layout}
	if err := m.open(path, layout.End); err != nil {
		return nil, err
	}
	return m, nil
}

// Dims returns the shape.
func (m *Mapped) Dims() (rows, cols int) { return m.layout.Dims() }

// T returns a transposed view.
func (m *Mapped) T() mat.Matrix { return mat.Transpose{Matrix: m} }

// At returns a cell.
func (m *Mapped) At(i, j int) float64 {
	var cell [1]float64
	m.ReadBlock(cell[:], 1, i, i+1, j, j+1)
	return cell[0]
}

// ReadBlock decodes rows r0 to r1 and columns c0 to c1, ends excluded, into dst,
// whose rows start stride apart. It allocates nothing.
func (m *Mapped) ReadBlock(dst []float64, stride, r0, r1, c0, c1 int) {
	if rows, cols := m.Dims(); r0 < 0 || r1 > rows || c0 < 0 || c1 > cols {
		panic(mat.ErrIndexOutOfRange) // As every mat.Matrix does.
	}
	if m.tryRead(func(content []byte) { m.layout.Read(content, dst, stride, r0, r1, c0, c1) }) {
		return
	}
	for r := range r1 - r0 {
		for c := range c1 - c0 {
			dst[r*stride+c] = math.NaN()
		}
	}
}

// InPlace returns the row-major cells if the file holds them as native float64,
// and nil otherwise. They are read-only, and gone once Err is not nil.
func (m *Mapped) InPlace() []float64 {
	m.mu.RLock()
	defer m.mu.RUnlock()
	if m.content == nil {
		return nil
	}
	return m.layout.inPlace(m.content)
}
