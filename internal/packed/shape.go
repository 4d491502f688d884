package packed

import (
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/memory"
)

// MaxCells is the size of the largest array that is read into memory: 8 GiB of float64.
const MaxCells = 1 << 30

// Count returns the number of cells in an array of the given shape, at most MaxCells.
func Count(shape []int) (int, error) {
	for _, side := range shape {
		if side < 0 {
			return 0, fmt.Errorf("the header is damaged: it gives the shape %v", shape)
		}
	}
	if slices.Contains(shape, 0) {
		return 0, nil
	}
	n := 1
	for _, side := range shape {
		if side > MaxCells/n {
			return 0, errkind.Errorf(errkind.ErrMemory, "the header claims an array of shape %v, over the limit of %d cells in memory: "+
				"if the file is that large, use datasets.Map, which takes .npy and ENVI files", shape, MaxCells)
		}
		n *= side
	}
	return n, nil
}

// Allocate returns the cells of an array of the given shape, if it is within MaxCells and fits in memory.
func Allocate(shape ...int) ([]float64, error) {
	n, err := Count(shape)
	if err == nil {
		err = CheckMemory(8 * float64(n))
	}
	if err != nil {
		return nil, err
	}
	return make([]float64, n), nil
}

// CheckMemory returns an error, with advice for one who reads a file, if that many more bytes cannot be taken.
func CheckMemory(bytes float64) error {
	if err := memory.Check(bytes); err != nil {
		return fmt.Errorf("%w: read a smaller part, or use datasets.Map, which takes .npy and ENVI files of any size", err)
	}
	return nil
}

// RowMajor reorders an array whose first index runs fastest, as in Fortran, so that its last does.
func RowMajor[T any](cells []T, shape []int) []T {
	if len(shape) < 2 || len(cells) == 0 || slices.Max(shape) == len(cells) {
		return cells
	}
	strides := make([]int, len(shape))
	for axis, stride := 0, 1; axis < len(shape); axis++ {
		strides[axis] = stride
		stride *= shape[axis]
	}
	out, last := make([]T, 0, len(cells)), len(shape)-1
	index, from := make([]int, last), 0
	for len(out) < len(cells) {
		for j := range shape[last] {
			out = append(out, cells[from+j*strides[last]])
		}
		for axis := last - 1; axis >= 0; axis-- {
			from += strides[axis]
			index[axis]++
			if index[axis] < shape[axis] {
				break
			}
			from -= strides[axis] * shape[axis]
			index[axis] = 0
		}
	}
	return out
}
