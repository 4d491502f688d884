package matfile

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/hdf5"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// numericClasses are the values of MATLAB_class for plain arrays. Files of other writers may have none.
var numericClasses = []string{"", "double", "single", "logical", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64"}

// v73Lister collects the variables of a file of version 7.3. That is an HDF5 file with the axes
// of each array reversed, a group for each struct or sparse matrix, and references for cells.
type v73Lister struct {
	options   format.Options
	variables []format.Candidate
	// entered holds the structs and cell arrays that were listed, since references can form a loop.
	entered map[*hdf5.Object]bool
}

func listV73(content *io.SectionReader, o format.Options) ([]format.Candidate, error) {
	root, err := hdf5.Open(content)
	if err != nil {
		return nil, fmt.Errorf("as a MAT file of version 7.3: %w", err)
	}
	l := v73Lister{options: o, entered: map[*hdf5.Object]bool{}}
	err = l.fields(root, "")
	return l.variables, err
}

// add lists an object, or the reason why it cannot be read.
func (l *v73Lister) add(o *hdf5.Object, name string) {
	if !mayHold(name, l.options.Variable) || l.entered[o] {
		return
	}
	if err := l.variable(o, name); err != nil {
		l.variables = append(l.variables, format.Candidate{Name: name, Problem: err})
	}
}

func (l *v73Lister) variable(o *hdf5.Object, name string) error {
	if err := o.CheckAttributes(); err != nil {
		return err
	}
	class := o.Text("MATLAB_class")
	switch {
	case len(name) > maxNameSize || len(l.variables) > format.MaxCandidates:
		return errDamaged
	case class == "char":
		return format.ErrText
	case class != "struct" && class != "cell" && class != "canonical empty" && !slices.Contains(numericClasses, class):
		return errObject
	case slices.Contains(o.Numbers("MATLAB_empty"), 1): // The data set holds the shape in place of the cells.
		empty := []int{0, 0}
		l.variables = append(l.variables, format.Candidate{
			Name: name, Shape: empty, Load: func() (*nmfkit.Data, error) { return format.Dense(empty, nil) },
		})
		return nil
	case o.IsGroup() && o.Numbers("MATLAB_sparse") != nil:
		return l.sparse(o, name)
	case o.IsGroup():
		return l.fields(o, name)
	}
	a, err := o.Array()
	if err != nil {
		return err
	}
	if a.IsReference() {
		return l.cells(o, a, func(i int) string { return fmt.Sprintf("%s{%d}", name, i) })
	}
	shape := slices.Clone(a.Shape)
	slices.Reverse(shape)
	l.variables = append(l.variables, format.Candidate{Name: name, Shape: shape, Problem: a.NotNumeric(), Load: func() (*nmfkit.Data, error) {
		cells, err := a.ColumnMajorNumbers()
		if err != nil {
			return nil, err
		}
		return format.Dense(shape, cells)
	}})
	return nil
}

// fields lists the members of a struct or, with no name, of the file.
func (l *v73Lister) fields(group *hdf5.Object, name string) error {
	l.entered[group] = true
	fields, err := group.Names()
	for _, field := range fields {
		if strings.HasPrefix(field, "#") { // "#refs#" and "#subsystem#" hold what references point to.
			continue
		}
		path := strings.TrimPrefix(name+"."+field, ".")
		member, err := group.Get(field)
		if err != nil {
			l.variables = append(l.variables, format.Candidate{Name: path, Problem: err})
			continue
		}
		// A field of a struct array has no class, and refers to its value in each struct.
		if a, err := member.Array(); err == nil && a.IsReference() && member.Text("MATLAB_class") == "" {
			if err := l.cells(member, a, func(i int) string { return fmt.Sprintf("%s(%d).%s", name, i, field) }); err != nil {
				return err
			}
			continue
		}
		l.add(member, path)
	}
	return err
}

func (l *v73Lister) cells(o *hdf5.Object, references *hdf5.Array, name func(i int) string) error {
	l.entered[o] = true
	cells, err := references.References()
	for i, cell := range cells {
		if len(l.variables) > format.MaxCandidates {
			return errDamaged
		}
		l.add(cell, name(i))
	}
	return err
}

func (l *v73Lister) sparse(group *hdf5.Object, name string) error {
	rows := format.Ints(group.Numbers("MATLAB_sparse"))
	start, err := group.Dataset("jc")
	if err != nil || len(rows) != 1 {
		return cmp.Or(err, errDamaged)
	}
	matrix := format.Compressed{Rows: rows[0], Cols: start.Len() - 1, ByColumn: true, Start: start, Index: format.Floats{}, Values: format.Floats{}}
	if group.Has("data") { // A matrix of zeros has neither indices nor values.
		index, indexErr := group.Dataset("ir")
		values, valuesErr := group.Dataset("data")
		if err := cmp.Or(indexErr, valuesErr); err != nil {
			return err
		}
		if err := values.NotNumeric(); err != nil {
			return err
		}
		matrix.Index, matrix.Values = index, values
	}
	load := func() (*nmfkit.Data, error) { return matrix.Sparse(l.options) }
	l.variables = append(l.variables, format.Candidate{Name: name, Shape: []int{matrix.Rows, matrix.Cols}, Load: load})
	return nil
}
