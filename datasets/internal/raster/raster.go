// Package raster reads a matrix straight from the bytes of a file, in memory or mapped.
package raster

import (
	"fmt"
	"math"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// Layout places the cells of a matrix in a file. The rows come in lines of equal
// length, as the pixels of an image do; a plain matrix is one line.
type Layout struct {
	Type packed.Type
	// Offset is where the first cell is, in bytes.
	Offset int
	// Lines × Samples is the number of rows.
	Lines, Samples, Cols int
	// The steps count the cells from one line, sample or column to the next.
	LineStep, SampleStep, ColumnStep int
	// LinePadding counts the bytes between one line and the next, which LineStep includes.
	LinePadding int
	// NoData, if set, is the value that marks a missing cell.
	NoData *float64
}

// Dims returns the shape of the matrix.
func (l *Layout) Dims() (rows, cols int) { return l.Lines * l.Samples, l.Cols }

// End returns the place just past the last cell, or an error if a file of size bytes ends before it.
func (l *Layout) End(size int64) (int, error) {
	// Floats cannot overflow, and are exact for any size that a file can have.
	need := float64(l.Offset) + float64(l.Lines)*float64(l.Samples)*float64(l.Cols)*float64(l.Type.Size) +
		float64(l.Lines-1)*float64(l.LinePadding)
	if need > float64(size) || need > math.MaxInt {
		return 0, fmt.Errorf("it has %d bytes, and needs %.0f: %w", size, need, packed.ErrShort)
	}
	return int(need), nil
}

// Read decodes rows r0 to r1 and columns c0 to c1, ends excluded, from the
// file's content. The rows of dst start stride apart.
func (l *Layout) Read(content []byte, dst []float64, stride, r0, r1, c0, c1 int) {
	// tileSide is how many rows are filled a column at a time: few enough to stay in the cache.
	const tileSide = 64
	if c0 == c1 {
		return
	}
	for r := r0; r < r1; {
		line, sample := r/l.Samples, r%l.Samples
		src := content[l.Offset+(line*l.LineStep+sample*l.SampleStep+c0*l.ColumnStep)*l.Type.Size:]
		out := dst[(r-r0)*stride:]
		if l.ColumnStep == 1 {
			l.Type.Decode(out[:c1-c0], src)
			r++
			continue
		}
		n := min(tileSide, r1-r, l.Samples-sample)
		for c := range c1 - c0 {
			l.Type.Gather(out[c:], n, stride, src[c*l.ColumnStep*l.Type.Size:], l.SampleStep)
		}
		r += n
	}
	if l.NoData == nil {
		return
	}
	for r := range r1 - r0 {
		row := dst[r*stride:][:c1-c0]
		for c, v := range row {
			if v == *l.NoData {
				row[c] = math.NaN()
			}
		}
	}
}

// inPlace returns the cells themselves if they are row-major float64, as this processor stores them.
func (l *Layout) inPlace(content []byte) []float64 {
	native := packed.Type{Kind: packed.Float, Size: 8, BigEndian: cpu.IsBigEndian}
	rowMajor := (l.Cols == 1 || l.ColumnStep == 1) && (l.Samples == 1 || l.SampleStep == l.Cols) && (l.Lines == 1 || l.LineStep == l.Samples*l.Cols)
	first := unsafe.Pointer(&content[l.Offset])
	if l.Type != native || !rowMajor || l.NoData != nil || uintptr(first)%8 != 0 {
		return nil
	}
	return unsafe.Slice((*float64)(first), l.Lines*l.Samples*l.Cols)
}
