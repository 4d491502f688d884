// Package linalg holds the linear algebra that several methods share.
package linalg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// SVD is the leading part of X = Uᵀ·diag(Values)·V, with a row of U and of V for
// each value. Where X has too low a rank, the last values and their rows are zero.
type SVD struct {
	U, V   kernel.Mat
	Values []float64
}

// RandomizedSVD finds k singular triplets by subspace iteration, as in Halko,
// Martinsson and Tropp, "Finding structure with randomness". Each of the rounds
// multiplies by XᵀX in one pass, and two more passes finish.
func RandomizedSVD(x *pass.Matrix, k, rounds int, seed uint64, threads int) SVD {
	return NewSubspaceIteration(x, k, seed, threads).Scaled(nil, nil, rounds)
}

// A SubspaceIteration is RandomizedSVD for one matrix under several scalings. Each
// starts from the subspace that the last one reached, and so needs fewer rounds.
type SubspaceIteration struct {
	x          *pass.Matrix // Never wide.
	transposed bool
	k, threads int
	// basis holds, in its rows, combinations of the unscaled rows of x. It starts at random.
	basis kernel.Mat
}

// NewSubspaceIteration prepares to find k singular triplets.
func NewSubspaceIteration(x *pass.Matrix, k int, seed uint64, threads int) *SubspaceIteration {
	const oversampling = 8
	it := &SubspaceIteration{x: x, transposed: x.IsWide(), k: k, threads: threads}
	if it.transposed {
		it.x = x.T()
	}
	_, cols := it.x.WholeDims()
	it.basis = kernel.NewMat(min(k+oversampling, cols), it.x.Cols)
	Uniform(it.basis, seed, it.x.ColShard.First(), -1, 1)
	return it
}

// Scaled returns the SVD of the matrix with each row and each column multiplied by
// its positive factor. Nil stands for ones. The scaled matrix is never formed.
func (it *SubspaceIteration) Scaled(rowFactors, columnFactors []float64, rounds int) SVD {
	if it.transposed {
		t := it.scaled(columnFactors, rowFactors, rounds)
		return SVD{t.V, t.U, t.Values}
	}
	return it.scaled(rowFactors, columnFactors, rounds)
}

func (it *SubspaceIteration) scaled(rowFactors, columnFactors []float64, rounds int) SVD {
	x, k, size := it.x, it.k, it.basis.Rows
	walk := pass.New(x, it.threads)
	product, scratch, gram := walk.NewProduct(x, size).Accumulating(), walk.NewScratch(size), walk.NewSum(size, size)
	var basis kernel.Mat
	for round := 0; round <= rounds; round++ {
		basis = scaledCopy(it.basis, columnFactors)
		Orthonormalize(basis, x.ColShard)
		product.SetRight(scaledCopy(basis, columnFactors))
		walk.Run(func(b *pass.Block) {
			image, cells := scratch.For(b), product.Operand(b)
			product.Project(b, image, cells)
			scaleInPlace(image, b.Part(rowFactors))
			if round == rounds {
				kernel.Gram(gram.Part(b), image, image, true)
				return
			}
			scaleInPlace(image, b.Part(rowFactors))
			product.Accumulate(b, image, cells)
		})
		if round < rounds {
			it.basis.Copy(product.Total())
		}
	}

	s := SVD{kernel.NewMat(k, x.Rows), kernel.NewMat(k, x.Cols), make([]float64, k)}
	squares, vectors := Eigen(gram.Total())
	found := 0
	for ; found < min(k, size) && squares[found] > 1e-13*squares[0]; found++ {
		s.Values[found] = math.Sqrt(squares[found])
	}
	settleTies(squares, vectors)
	kernel.Mul(s.V.RowRange(0, found), vectors.RowRange(0, found), basis)
	pass.NewMultiplier(x, k, it.threads).Project(s.U, scaledCopy(s.V, columnFactors))
	scaleInPlace(s.U, rowFactors)
	for j := range found {
		floats.Scale(1/s.Values[j], s.U.Row(j))
	}
	return s
}

func scaledCopy(m kernel.Mat, columnFactors []float64) kernel.Mat {
	m = m.Clone()
	scaleInPlace(m, columnFactors)
	return m
}

func scaleInPlace(m kernel.Mat, columnFactors []float64) {
	if columnFactors != nil {
		kernel.ScaleColumns(m, m, columnFactors)
	}
}

// settleTies replaces the eigenvectors of equal values, which rounding would choose, with
// a basis that depends only on the space they span. Symmetric data has such values.
func settleTies(values []float64, vectors kernel.Mat) {
	for lo, hi := 0, 0; lo < len(values); lo = hi {
		for hi = lo + 1; hi < len(values) && values[lo]-values[hi] <= 1e-9*values[lo]; {
			hi++
		}
		if tied := vectors.RowRange(lo, hi); tied.Rows > 1 {
			probes, along := kernel.NewMat(tied.Rows, tied.Cols), kernel.NewMat(tied.Rows, tied.Rows)
			Uniform(probes, 0, 0, -1, 1)
			kernel.MulT(along, probes, tied)
			kernel.Mul(probes, along, tied)
			Orthonormalize(probes, nil)
			tied.Copy(probes)
		}
	}
}

// Orthonormalize makes the rows of m orthonormal, by Gram–Schmidt done twice. A
// row that depends on the earlier ones becomes zero.
func Orthonormalize(m kernel.Mat, shard *pass.Shard) {
	overlaps := make([]float64, m.Rows)
	for j := range m.Rows {
		row, earlier, overlap := m.RowRange(j, j+1), m.RowRange(0, j), kernel.Vector(overlaps[:j])
		before := shard.Total(kernel.Inner(row, row))
		for range 2 {
			kernel.MulT(overlap, row, earlier)
			shard.Sum(overlap)
			kernel.Scale(overlap, -1)
			kernel.AddMul(row, overlap, earlier)
		}
		if after := shard.Total(kernel.Inner(row, row)); after > 1e-28*before {
			kernel.Scale(row, 1/math.Sqrt(after))
		} else {
			row.Fill(0)
		}
	}
}

// Eigen returns the eigenvalues of a symmetric matrix, largest first, and an
// eigenvector in each row. They are NaN if the matrix is not finite.
func Eigen(symmetric kernel.Mat) (values []float64, vectors kernel.Mat) {
	n := symmetric.Rows
	values, vectors = make([]float64, n), kernel.NewMat(n, n)
	var eigen mat.EigenSym
	if !factorize(&eigen, symmetric, true) {
		kernel.Vector(values).Fill(math.NaN())
		return values, vectors
	}
	var columns mat.Dense
	eigen.VectorsTo(&columns)
	for j, v := range eigen.Values(nil) {
		values[n-1-j] = v
		mat.Col(vectors.Row(n-1-j), j, &columns)
	}
	return values, vectors
}

// Eigenvalues is Eigen without the vectors.
func Eigenvalues(symmetric kernel.Mat) []float64 {
	values := make([]float64, symmetric.Rows)
	var eigen mat.EigenSym
	if !factorize(&eigen, symmetric, false) {
		kernel.Vector(values).Fill(math.NaN())
		return values
	}
	slices.Reverse(eigen.Values(values))
	return values
}

func factorize(eigen *mat.EigenSym, symmetric kernel.Mat, vectors bool) bool {
	if sum := kernel.Sum(symmetric); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return false
	}
	s := mat.NewSymDense(symmetric.Rows, nil)
	for i := range symmetric.Rows {
		copy(s.RawSymmetric().Data[i*symmetric.Rows:], symmetric.Row(i))
	}
	return eigen.Factorize(s, vectors)
}

// Outside returns the part of each row of m that is orthogonal to the rows of span.
func Outside(m, span kernel.Mat) kernel.Mat {
	basis, along, rest := span.Clone(), kernel.NewMat(m.Rows, span.Rows), m.Clone()
	Orthonormalize(basis, nil)
	kernel.MulT(along, m, basis)
	kernel.Scale(along, -1)
	kernel.AddMul(rest, along, basis)
	return rest
}
