package pass

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// randomCounts stores about one cell in every gap.
func randomCounts(r *rand.Rand, rows, cols, gap int) *csr.Matrix {
	cells := csr.NewAppender(rows, cols, rows*cols/gap*11/10)
	skip := func() int { return int(r.ExpFloat64() * (float64(gap) - 0.5)) }
	for i := range rows {
		for j := skip(); j < cols; j += 1 + skip() {
			cells.Add(i, j, float64(1+r.IntN(5)))
		}
	}
	return cells.Matrix()
}

// productsOf returns every product of a pass: with the cells as they are stored, with a copy of them, and with their ratios to the model.
func productsOf(x *Matrix, left, right kernel.Mat, threads int) (products []kernel.Mat) {
	const floor = 1e-9
	walk := New(x, threads)
	product := walk.NewProduct(x, left.Rows).Accumulating()
	product.SetRight(right)
	for _, cellsOf := range []func(b *Block) kernel.Mat{product.Operand, product.Cells, func(b *Block) kernel.Mat {
		ratios := product.Model(b, b.Of(left))
		kernel.Ratio(ratios, product.Cells(b), floor)
		return ratios
	}, nil} {
		if cellsOf == nil && !x.IsSparse() {
			return append(products, products[len(products)-2:]...)
		}
		projected := kernel.NewMat(left.Rows, x.Rows)
		walk.Run(func(b *Block) {
			if cellsOf == nil {
				product.ProjectRatios(b, b.Of(projected), b.Of(left), floor)
				product.AccumulateRatios(b, b.Of(left), floor)
				return
			}
			cells := cellsOf(b)
			product.Project(b, b.Of(projected), cells)
			product.Accumulate(b, b.Of(left), cells)
		})
		products = append(products, projected, product.Total().Clone())
	}
	return products
}

func TestSparseProductsDoNotDependOnHowTheCellsAreStored(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	// Counts and halves are held both by row and by column, and thirds in one way only.
	for _, c := range []struct{ rows, cols, k, gap, divisor int }{
		{2300, 90, 3, 4, 1}, {90, 2300, 25, 4, 2}, {70, 2100, 46, 4, 3}, {2100, 270, 9, 8, 3}, {4200, 60, 12, 16, 1}, {50, 40, 10, 4, 1},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			cells := randomCounts(r, c.rows, c.cols, c.gap).Map(func(_, _ int, v float64) float64 { return v / float64(c.divisor) })
			x, view := Sparse(cells), Sparse(cells.Transposed()).T()
			if isLarge := c.rows+c.cols > 2000; view.byColumn != isLarge {
				t.Fatalf("the transpose is a view: %v, want %v", view.byColumn, isLarge)
			}
			left, right := random(r, c.k, c.rows), random(r, c.k, c.cols)
			got, ofView, ofDense := productsOf(x, left, right, 1), productsOf(view, left, right, 3), productsOf(x.Like(&Matrix{}), left, right, 1)
			for i, product := range got {
				if d := kernel.SquaredDistance(product, ofDense[i]); !(d <= 1e-26*kernel.Inner(product, product)) {
					t.Errorf("product %d is off by a squared distance of %g", i, d)
				}
				if kernel.SquaredDistance(product, ofView[i]) != 0 {
					t.Errorf("product %d has other bits on the transposed view", i)
				}
			}
		})
	}
}

func TestATransposedViewReadsAsItsCopyDoes(t *testing.T) {
	cells := randomCounts(rand.New(rand.NewPCG(2, 0)), 2300, 30, 4)
	rows := []int{2299, 5, 700, 5}
	read := func(x *Matrix) (all []float64) {
		note := func(i, j int, v float64) { all = append(all, float64(i), float64(j), v) }
		x.Each(note)
		x.CSR().DoStored(note)
		x.PickRows(rows).Each(note)
		x.Map(func(i, j int, v float64) float64 { return v + float64(i)/float64(1+j) }).Each(note)
		block := make([]float64, 300*20)
		x.ReadBlock(block, 20, 250, 550, 3, 23)
		return slices.Concat(all, block, x.DenseRows(rows).Data, []float64{x.At(700, 3), x.At(701, 4), x.At(2299, 29)})
	}
	if !slices.Equal(read(Sparse(cells.Transposed()).T()), read(Sparse(cells))) {
		t.Error("the view and the copy differ")
	}
}
