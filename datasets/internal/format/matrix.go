package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/packed"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Shape writes a shape as "3×5".
func Shape(shape ...int) string {
	if len(shape) == 0 {
		return "1×1"
	}
	sides := make([]string, len(shape))
	for i, side := range shape {
		sides[i] = strconv.Itoa(side)
	}
	return strings.Join(sides, "×")
}

// Layout says how an array becomes a matrix: a vector is one column, and a cube
// of height × width × bands is pixels × bands.
func Layout(shape []int) (rows, cols int, info nmfkit.Info, err error) {
	if slices.Contains(shape, 0) {
		return 0, 0, info, errEmpty(shape...)
	}
	shape = squeeze(shape)
	switch len(shape) {
	case 0:
		return 1, 1, info, nil
	case 1:
		return shape[0], 1, info, nil
	case 2:
		return shape[0], shape[1], info, nil
	case 3:
		info.Rows = nmfkit.Dimension{Noun: "pixel", Image: &nmfkit.Image{Height: shape[0], Width: shape[1]}}
		info.Columns.Noun = "band"
		info.Notes = []string{fmt.Sprintf("the %s cube is read as height × width × bands", Shape(shape...))}
		return shape[0] * shape[1], shape[2], info, nil
	}
	return 0, 0, info, fmt.Errorf("the array is %s: reshape it to two dimensions, or to height × width × bands", Shape(shape...))
}

// squeeze drops the sides of length 1 from an array of over three dimensions, which leaves its cells in order.
func squeeze(shape []int) []int {
	if len(shape) <= 3 {
		return shape
	}
	return slices.DeleteFunc(slices.Clone(shape), func(side int) bool { return side == 1 })
}

func errEmpty(shape ...int) error {
	return fmt.Errorf("the array is empty (%s): it needs at least one row and one column", Shape(shape...))
}

// Dense wraps the row-major cells of an array.
func Dense(shape []int, cells []float64) (*nmfkit.Data, error) {
	rows, cols, info, err := Layout(shape)
	if err != nil {
		return nil, err
	}
	return nmfkit.NewData(mat.NewDense(rows, cols, cells)).WithInfo(info), nil
}

// ColumnMajor reads the cells of an array whose first index runs fastest, as in Fortran, MATLAB and R.
func ColumnMajor(shape []int, cells Vector) (*nmfkit.Data, error) {
	if _, _, _, err := Layout(shape); err != nil {
		return nil, err
	}
	if n, err := packed.Count(shape); err != nil || n != cells.Len() {
		return nil, cmp.Or(err, packed.ErrShort)
	}
	rowMajor, err := packed.Allocate(shape...)
	if err != nil {
		return nil, err
	}
	sides := slices.Concat(squeeze(shape), []int{1, 1, 1})
	height, width, bands := sides[0], sides[1], sides[2]
	y, line := 0, 0 // Each line runs down the first axis.
	err = cells.Scan(func(values []float64) {
		for len(values) > 0 {
			top, n := line%width*bands+line/width, min(len(values), height-y)
			for i, v := range values[:n] {
				rowMajor[top+(y+i)*width*bands] = v
			}
			values, line, y = values[n:], line+(y+n)/height, (y+n)%height
		}
	})
	if err != nil {
		return nil, err
	}
	return Dense(shape, rowMajor)
}

// Note returns d with further notes.
func Note(d *nmfkit.Data, notes ...string) *nmfkit.Data {
	info := d.Info()
	info.Notes = slices.Concat(info.Notes, notes)
	return d.WithInfo(info)
}

// Ints converts counts or indices. What is neither becomes -1.
func Ints(values []float64) []int {
	ints := make([]int, len(values))
	for i, v := range values {
		ints[i] = -1
		if v >= 0 && v < 1<<53 && v == float64(int(v)) {
			ints[i] = int(v)
		}
	}
	return ints
}
