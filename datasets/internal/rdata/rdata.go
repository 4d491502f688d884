// Package rdata reads the matrices and data frames in R's .rds and .rda files.
package rdata

import (
	"errors"
	"fmt"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/frame"
	"github.com/nmfkit/nmfkit/internal/packed"
	"github.com/nmfkit/nmfkit/nmfkit"
)

var (
	rdsSignatures = []string{"X\n\x00\x00\x00"}
	rdaSignatures = []string{"RDX2\nX\n", "RDX3\nX\n"}
)

// Format is the file that R's saveRDS or save writes.
var Format = format.Format{
	Name:  "an R data file",
	Takes: append([]string{"Variable"}, frame.Options...),
	Match: func(f *format.File) bool { return f.HasPrefix(rdsSignatures...) || f.HasPrefix(rdaSignatures...) },
	Read: func(f *format.File, o format.Options) (*nmfkit.Data, error) {
		root, err := Parse(f)
		if err != nil {
			return nil, err
		}
		return format.Choose(root.candidates("", o), o.Variable)
	},
}

// Parse returns the object of an .rds file, or the list of those in an .rda file.
func Parse(f *format.File) (*Object, error) {
	content, err := f.Bytes()
	switch {
	case err != nil:
		return nil, err
	case f.HasPrefix(rdaSignatures...):
		return decode(content[len(rdaSignatures[0]):])
	case f.HasPrefix(rdsSignatures...):
		return decode(content[len("X\n"):])
	}
	return nil, errDamaged
}

// candidates lists o or, for a list, what is inside it: "a.b" by name, and "a{0}" by place.
func (o *Object) candidates(name string, opts format.Options) []format.Candidate {
	c := format.Candidate{Name: name}
	switch {
	case o.is("data.frame"):
		c.Load = func() (*nmfkit.Data, error) { return o.frame(opts) }
		return []format.Candidate{c}
	case o.kind == typeList || o.kind == typePairs:
		return o.members(name, opts)
	case o.is("dgCMatrix") || o.is("lgCMatrix") || o.is("dgTMatrix"):
		c.Shape, c.Load = format.Ints(o.attribute("Dim").Numbers), o.sparse
	case o.isQuantity():
		c.Shape, c.Load = o.shape(), o.array
	default:
		c.Problem = errors.New("it is neither a matrix of real numbers, a dgCMatrix nor a data frame: convert it with as.matrix")
	}
	if c.Problem == nil {
		c.Load = withoutTableOptions(c.Load, opts)
	}
	return []format.Candidate{c}
}

func (o *Object) members(name string, opts format.Options) (all []format.Candidate) {
	const longestName = 1024
	name = name[:min(len(name), longestName)]
	names := o.names()
	for i, item := range o.items {
		switch {
		case i >= len(names) || names[i] == "":
			all = append(all, item.candidates(fmt.Sprintf("%s{%d}", name, i), opts)...)
		case name == "":
			all = append(all, item.candidates(names[i], opts)...)
		default:
			all = append(all, item.candidates(name+"."+names[i], opts)...)
		}
	}
	return all
}

func (o *Object) array() (*nmfkit.Data, error) {
	shape := o.shape()
	if n, err := packed.Count(shape); err != nil || n != len(o.Numbers) {
		return nil, packed.ErrShort
	}
	d, err := format.Dense(shape, packed.RowMajor(o.Numbers, shape))
	if err != nil {
		return nil, err
	}
	names := o.attribute("dimnames")
	switch len(shape) {
	case 1:
		return format.Named(d, o.names(), nil)
	case 2:
		return format.Named(d, names.item(0).texts(), names.item(1).texts())
	}
	return format.Named(d, nil, names.item(2).texts())
}

// sparse reads a matrix of the Matrix package, by columns or by triplets.
func (o *Object) sparse() (d *nmfkit.Data, err error) {
	shape, index, values := format.Ints(o.attribute("Dim").Numbers), o.attribute("i").Numbers, o.attribute("x").Numbers
	if len(shape) != 2 {
		return nil, errDamaged
	}
	if o.is("dgTMatrix") {
		cells := format.Triplets{Rows: format.Ints(index), Cols: format.Ints(o.attribute("j").Numbers), Values: values}
		d, err = cells.Sparse(shape[0], shape[1])
	} else {
		d, err = format.Compressed{Rows: shape[0], Cols: shape[1], ByColumn: true, Start: format.Floats(o.attribute("p").Numbers), Index: format.Floats(index), Values: format.Floats(values)}.Sparse()
	}
	if err != nil {
		return nil, err
	}
	names := o.attribute("Dimnames")
	return format.Named(d, names.item(0).texts(), names.item(1).texts())
}
