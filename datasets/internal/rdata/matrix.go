package rdata

import (
	"errors"
	"slices"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/packed"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// array reads a vector, a matrix or a cube of base R.
func (o *Object) array() (*nmfkit.Data, error) {
	shape := o.shape()
	d, err := format.ColumnMajor(shape, format.Floats(o.Numbers))
	if err != nil {
		return nil, err
	}
	names := o.attribute("dimnames")
	switch {
	case len(shape) == 1 && names.kind == typeNull:
		return format.Named(d, o.names(), nil)
	case len(shape) <= 2:
		return withDimnames(d, names)
	}
	if len(shape) > 3 {
		return d, nil
	}
	return format.Named(d, nil, names.item(2).texts())
}

func withDimnames(d *nmfkit.Data, names *Object) (*nmfkit.Data, error) {
	return format.Named(d, names.item(0).texts(), names.item(1).texts())
}

// isTripletMatrix recognises the sparse matrix of the package slam, on which tm's are built.
func (o *Object) isTripletMatrix() bool { return o.kind == typeList && o.is("simple_triplet_matrix") }

func (o *Object) tripletShape() []int {
	return format.Ints(slices.Concat(o.Field("nrow").Numbers, o.Field("ncol").Numbers))
}

func (o *Object) tripletMatrix(opts format.Options) (*nmfkit.Data, error) {
	shape := o.tripletShape()
	if len(shape) != 2 {
		return nil, errDamaged
	}
	d, err := format.Coordinates{
		Rows: shape[0], Cols: shape[1], Origin: 1, RowOf: o.Field("i").vector(), ColumnOf: o.Field("j").vector(), Values: o.Field("v").vector(),
	}.Listing().Sparse(opts)
	if err != nil {
		return nil, err
	}
	return withDimnames(d, o.Field("dimnames"))
}

// isMatrixClass recognises the classes of the package Matrix by their slots, so that
// those which extend them, such as Seurat's Graph and quanteda's dfm, are read too.
func (o *Object) isMatrixClass() bool {
	return o.kind == typeS4 && len(o.attribute("Dim").Numbers) == 2 && o.has("Dimnames")
}

// matrixClass reads a matrix of the package Matrix: sparse, dense, packed or diagonal, and general, symmetric or triangular.
func (o *Object) matrixClass(opts format.Options) (d *nmfkit.Data, err error) {
	shape := format.Ints(o.attribute("Dim").Numbers)
	triangle, diagonal := o.attribute("uplo").first(), o.attribute("diag").first()
	symmetric, unitDiagonal := triangle != "" && diagonal == "", diagonal == "U"
	switch {
	case (triangle != "" || diagonal != "") && shape[0] != shape[1]:
		return nil, errDamaged
	case o.attribute("x").kind == typeComplex:
		return nil, format.ErrComplex
	case o.has("perm") || !o.has("x") && !o.has("i") && !o.has("j"):
		return nil, errors.New(`it is an index matrix or a factorization: convert it with as(x, "CsparseMatrix")`)
	case o.has("i") || o.has("j") || triangle == "" && diagonal != "":
		d, err = o.sparse(shape[0], shape[1], symmetric, unitDiagonal, opts)
	case triangle != "":
		d, err = o.denseTriangle(shape[0], triangle == "U", symmetric, unitDiagonal)
	default:
		d, err = format.ColumnMajor(shape, o.attribute("x").vector())
	}
	if err != nil {
		return nil, err
	}
	names := o.attribute("Dimnames")
	rowNames, columnNames := names.item(0).texts(), names.item(1).texts()
	if symmetric { // It may name one side for both.
		if columnNames == nil {
			columnNames = rowNames
		}
		rowNames = columnNames
	}
	return format.Named(d, rowNames, columnNames)
}

// sparse reads a sparse or diagonal matrix, with the cells that its class implies.
func (o *Object) sparse(rows, cols int, symmetric, unitDiagonal bool, opts format.Options) (*nmfkit.Data, error) {
	stored, err := o.storedCells(rows, cols)
	switch {
	case err != nil:
		return nil, err
	case symmetric:
		return stored.Mirrored(1).Sparse(opts)
	case !unitDiagonal:
		return stored.Sparse(opts)
	}
	each := func(withValues bool, emit format.Emitter) error {
		for i := range rows {
			emit(i, i, 1)
		}
		return stored.Each(withValues, emit)
	}
	// The side is checked against the cells that the file holds, before the diagonal counts among them.
	if err := format.CheckSparse(rows, cols, stored.MaxStored); err != nil {
		return nil, err
	}
	return format.Listing{Rows: rows, Cols: cols, MaxStored: stored.MaxStored + rows, Each: each}.Sparse(opts)
}

// storedCells lists what a sparse or diagonal matrix stores.
func (o *Object) storedCells(rows, cols int) (format.Listing, error) {
	i, j, start, values := o.attribute("i").vector(), o.attribute("j").vector(), o.attribute("p").vector(), o.attribute("x").vector()
	if !o.has("x") { // A pattern matrix stores only where its ones are.
		values = sequence{length: max(i.Len(), j.Len()), first: 1}
	}
	switch {
	case o.has("p") && o.has("i"):
		return format.Compressed{Rows: rows, Cols: cols, ByColumn: true, Start: start, Index: i, Values: values}.Listing()
	case o.has("p"):
		return format.Compressed{Rows: rows, Cols: cols, Start: start, Index: j, Values: values}.Listing()
	case !o.has("i"):
		diagonal := sequence{length: values.Len(), step: 1}
		i, j = diagonal, diagonal
	}
	return format.Coordinates{Rows: rows, Cols: cols, RowOf: i, ColumnOf: j, Values: values}.Listing(), nil
}

// sequence is a format.Vector of numbers in even steps.
type sequence struct{ length, first, step int }

// Len returns the number of values.
func (s sequence) Len() int { return s.length }

// Scan computes the values in order, some at a time.
func (s sequence) Scan(visit func(values []float64)) error {
	const batchSize = 4096
	values := make([]float64, min(s.length, batchSize))
	for done := 0; done < s.length; done += len(values) {
		values = values[:min(s.length-done, batchSize)]
		for n := range values {
			values[n] = float64(s.first + (done+n)*s.step)
		}
		visit(values)
	}
	return nil
}

// denseTriangle reads a matrix of which one triangle counts. That is stored column by column, packed or in a whole square.
func (o *Object) denseTriangle(side int, upper, symmetric, unitDiagonal bool) (*nmfkit.Data, error) {
	values, err := format.Collect(o.attribute("x").vector())
	if err != nil {
		return nil, err
	}
	whole := len(values) == side*side
	if side > len(values) || !whole && len(values) != side*(side+1)/2 {
		return nil, errDamaged
	}
	cells, err := packed.Allocate(side, side)
	if err != nil {
		return nil, err
	}
	next := 0
	for j := range side {
		for i := range side {
			inTriangle := i == j || upper == (i < j)
			if inTriangle {
				cells[i*side+j] = values[next]
			}
			if inTriangle && symmetric {
				cells[j*side+i] = values[next]
			}
			if inTriangle || whole {
				next++
			}
		}
		if unitDiagonal {
			cells[j*side+j] = 1
		}
	}
	return format.Dense([]int{side, side}, cells)
}
