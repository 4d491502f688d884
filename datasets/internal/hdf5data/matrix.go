package hdf5data

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/hdf5"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// matrix describes a data set, or a group that holds a sparse matrix.
func (l *lister) matrix(o *hdf5.Object, name string) format.Candidate {
	if isSparse(o) {
		m, err := sparse(o)
		if err != nil {
			return format.Candidate{Name: name, Problem: err}
		}
		return format.Candidate{Name: name, Shape: []int{m.Rows, m.Cols}, Load: func() (*nmfkit.Data, error) { return m.Sparse(l.options) }}
	}
	a, err := o.Array()
	if err != nil {
		return format.Candidate{Name: name, Problem: err}
	}
	return format.Candidate{Name: name, Shape: a.Shape, Problem: a.NotNumeric(), Load: func() (*nmfkit.Data, error) { return dataset(o, a) }}
}

// isSparse reports whether o is a group with the three vectors of SciPy's compressed matrices.
func isSparse(o *hdf5.Object) bool { return o.Has("data", "indices", "indptr") }

// sparseVectors opens the vectors of a compressed matrix of the given shape.
func sparseVectors(group *hdf5.Object, shape []int) (format.Compressed, error) {
	start, startErr := group.Dataset("indptr")
	index, indexErr := group.Dataset("indices")
	values, valuesErr := group.Dataset("data")
	if err := cmp.Or(startErr, indexErr, valuesErr); err != nil {
		return format.Compressed{}, err
	}
	if len(shape) != 2 {
		return format.Compressed{}, errors.New(`the sparse matrix does not give its shape: store that in an attribute "shape" of its group`)
	}
	return format.Compressed{Rows: shape[0], Cols: shape[1], Start: start, Index: index, Values: values}, values.NotNumeric()
}

func sparse(group *hdf5.Object) (format.Compressed, error) {
	shape := slices.Concat(group.Numbers("shape"), group.Numbers("h5sparse_shape"), group.Numbers("dims"))
	if shape == nil {
		shape, _ = numbersAt(group, "shape") // Without one, the error below says what to do.
	}
	m, err := sparseVectors(group, format.Ints(shape[:min(len(shape), 2)]))
	if err != nil {
		return m, err
	}
	switch cmp.Or(group.Text("encoding-type"), group.Text("h5sparse_format"), group.Text("format")) {
	case "csr_matrix", "csr":
	case "csc_matrix", "csc":
		m.ByColumn = true
	default:
		if m.Rows == m.Cols {
			return m, errors.New(`the square sparse matrix does not say how it is stored: give its group an attribute "format" of "csr" or "csc"`)
		}
		m.ByColumn = m.Start.Len() == m.Cols+1
	}
	return m, nil
}

func numbersAt(group *hdf5.Object, path string) ([]float64, error) {
	a, err := group.Dataset(path)
	if err != nil {
		return nil, err
	}
	return a.Numbers()
}

// dataset reads an array, and heeds the attributes that netCDF and the CF conventions define.
func dataset(o *hdf5.Object, a *hdf5.Array) (*nmfkit.Data, error) {
	if _, _, _, err := format.Layout(a.Shape); err != nil {
		return nil, err
	}
	if err := o.CheckAttributes(); err != nil {
		return nil, err
	}
	cells, err := a.Numbers()
	if err != nil {
		return nil, err
	}
	var notes []string
	for _, attribute := range []string{"_FillValue", "missing_value"} {
		if count := markMissing(cells, o.Numbers(attribute)); count > 0 {
			notes = append(notes, fmt.Sprintf("missing, as the attribute %q says: %s", attribute, format.Count(count, "cell", "cells")))
		}
	}
	for attribute, neutral := range map[string]float64{"scale_factor": 1, "add_offset": 0} {
		if v := o.Numbers(attribute); len(v) > 0 && v[0] != neutral {
			notes = append(notes, fmt.Sprintf("cells are as stored: the attribute %q, %g, is not applied", attribute, v[0]))
		}
	}
	if a.Unwritten > 0 {
		notes = append(notes, "never written, and read as the data set's fill value: "+format.Count(a.Unwritten, "cell", "cells"))
	}
	slices.Sort(notes)
	d, err := format.Dense(a.Shape, cells)
	if err != nil {
		return nil, err
	}
	info := d.Info()
	if len(a.Shape) == 2 {
		info.Rows.Axis = dimensionScale(o, a, 0)
	}
	if _, cols := d.Dims(); len(a.Shape) >= 2 && a.Shape[len(a.Shape)-1] == cols {
		info.Columns.Axis = dimensionScale(o, a, len(a.Shape)-1)
	}
	return format.Note(d.WithInfo(info), notes...), nil
}

// markMissing makes NaN of the cells that equal any of the marks, and counts them.
func markMissing(cells, marks []float64) (count int) {
	for _, mark := range marks {
		for i, v := range cells {
			if v == mark {
				cells[i] = math.NaN()
				count++
			}
		}
	}
	return count
}

// dimensionScale returns the positions that the file attaches to an axis of a data set, if they only rise or only fall.
func dimensionScale(o *hdf5.Object, a *hdf5.Array, axis int) *nmfkit.Axis {
	list, err := o.Attribute("DIMENSION_LIST")
	if err != nil {
		return nil
	}
	scales, err := list.References()
	if err != nil || axis >= len(scales) || scales[axis] == nil {
		return nil
	}
	scale := scales[axis]
	positions, err := scale.Array()
	if err != nil || positions.Len() != a.Shape[axis] {
		return nil
	}
	values, err := positions.Numbers()
	if err != nil || positions.Unwritten > 0 || floats.HasNaN(values) || !format.IsMonotone(values) {
		return nil
	}
	return &nmfkit.Axis{Name: scale.Text("NAME"), Unit: scale.Text("units"), Values: values}
}
