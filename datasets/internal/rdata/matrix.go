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

func (o *Object) tripletMatrix() (*nmfkit.Data, error) {
	shape := o.tripletShape()
	if len(shape) != 2 {
		return nil, errDamaged
	}
	d, err := format.Coordinates(shape[0], shape[1], 1, o.Field("i").Numbers, o.Field("j").Numbers, o.Field("v").Numbers)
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
func (o *Object) matrixClass() (d *nmfkit.Data, err error) {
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
		d, err = o.storedCells(shape[0], shape[1])
		if err == nil && (symmetric || unitDiagonal) {
			d, err = withImpliedCells(d, symmetric)
		}
	case triangle != "":
		d, err = o.denseTriangle(shape[0], triangle == "U", symmetric, unitDiagonal)
	default:
		d, err = format.ColumnMajor(shape, format.Floats(o.attribute("x").Numbers))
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

// storedCells reads what a sparse or diagonal matrix stores.
func (o *Object) storedCells(rows, cols int) (*nmfkit.Data, error) {
	i, j, start, values := o.attribute("i").Numbers, o.attribute("j").Numbers, o.attribute("p").Numbers, o.attribute("x").Numbers
	if err := packed.CheckMemory(8 * float64(max(len(i), len(j), len(values)))); err != nil {
		return nil, err
	}
	if !o.has("x") { // A pattern matrix stores only where its ones are.
		values = slices.Repeat([]float64{1}, max(len(i), len(j)))
	}
	switch {
	case o.has("p") && o.has("i"):
		return format.Compressed{Rows: rows, Cols: cols, ByColumn: true, Start: format.Floats(start), Index: format.Floats(i), Values: format.Floats(values)}.Sparse()
	case o.has("p"):
		return format.Compressed{Rows: rows, Cols: cols, Start: format.Floats(start), Index: format.Floats(j), Values: format.Floats(values)}.Sparse()
	case !o.has("i"):
		i = make([]float64, len(values))
		for place := range i {
			i[place] = float64(place)
		}
		j = i
	}
	return format.Coordinates(rows, cols, 0, i, j, values)
}

// withImpliedCells adds the other triangle of a symmetric matrix, or else a diagonal of ones.
func withImpliedCells(stored *nmfkit.Data, symmetric bool) (*nmfkit.Data, error) {
	side, _ := stored.Dims()
	list := func(emit func(i, j int, v float64)) {
		stored.DoNonZero(func(i, j int, v float64) {
			emit(i, j, v)
			if symmetric && i != j {
				emit(j, i, v)
			}
		})
		for i := 0; i < side && !symmetric; i++ {
			emit(i, i, 1)
		}
	}
	return format.Sparse(side, side, list)
}

// denseTriangle reads a matrix of which one triangle counts. That is stored column by column, packed or in a whole square.
func (o *Object) denseTriangle(side int, upper, symmetric, unitDiagonal bool) (*nmfkit.Data, error) {
	values := o.attribute("x").Numbers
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
