package pass

import (
	"slices"
	"sort"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// ratios replaces each value x of sparse tiles with x/max(model, floor).
type ratios struct {
	floor float64
	// With measure set, Σ x·log(ratio) is added to logs and Σ x·model to cross.
	measure     bool
	logs, cross float64

	values, model []float64
}

// multiply passes on the ratios of a tile a few rows at a time, so that they never leave the cache.
func (r *ratios) multiply(t csr.Tile, byRow, byColumn kernel.Tall, product func(csr.Tile)) {
	const minCells = 2048
	for lo, hi := 0, 0; lo < t.Rows(); lo = hi {
		hi = lo + sort.Search(t.Rows()-lo, func(rows int) bool { return t.Start[lo+rows]-t.Start[lo] >= minCells })
		part := t.RowRange(lo, hi)
		n := part.Stored()
		r.values, r.model = slices.Grow(r.values[:0], n)[:n], slices.Grow(r.model[:0], n+csr.Overrun)[:n]
		part.Values.Read(r.values, 0)
		kernel.Sample(r.model, part, byRow, byColumn)
		if r.measure {
			logs, cross := kernel.RatioSums(kernel.Vector(r.model), kernel.Vector(r.values), r.floor)
			r.logs, r.cross = r.logs+logs, r.cross+cross
		} else {
			kernel.Ratio(kernel.Vector(r.model), kernel.Vector(r.values), r.floor)
		}
		part.Values = csr.Values{Double: r.model}
		product(part)
	}
}

// ProjectRatios is Project of X/max(leftᵀ·R, floor) for sparse X ≥ 0, in one walk that keeps no
// ratio. It returns Σ x·log(ratio) and Σ x·model over this process's cells in the block.
func (pr *Product) ProjectRatios(b *Block, dst, left kernel.Mat, floor float64) (logs, cross float64) {
	r, tall, projected := &pr.own[b.Worker].ratios, pr.tallLeft(b, left), pr.clearedProjection(b)
	r.floor, r.measure, r.logs, r.cross = floor, true, 0, 0
	// The two sums depend on the order of the cells, so this follows the one that a file has too.
	if pr.x.byColumn {
		pr.eachTransposedTile(b, func(t csr.Tile) {
			r.multiply(t, pr.tallRight, tall, func(t csr.Tile) { kernel.Scatter(t, projected, pr.tallRight) })
		})
	} else {
		pr.eachTile(b, kernel.Mat{}, func(t csr.Tile) {
			r.multiply(t, tall, pr.tallRight, func(t csr.Tile) { kernel.Gather(t, projected, pr.tallRight) })
		})
	}
	projected.Store(dst)
	pr.x.ColShard.Sum(dst)
	return r.logs, r.cross
}

// AccumulateRatios is Accumulate of the same ratios.
func (pr *Product) AccumulateRatios(b *Block, left kernel.Mat, floor float64) {
	r, tall, sum := &pr.own[b.Worker].ratios, pr.tallLeft(b, left), pr.tallSum(pr.sum.Part(b))
	r.floor, r.measure = floor, false
	if pr.byColumn != nil {
		pr.eachTransposedTile(b, func(t csr.Tile) {
			r.multiply(t, pr.tallRight, tall, func(t csr.Tile) { kernel.Gather(t, sum, tall) })
		})
	} else {
		pr.eachTile(b, kernel.Mat{}, func(t csr.Tile) {
			r.multiply(t, tall, pr.tallRight, func(t csr.Tile) { kernel.Scatter(t, sum, tall) })
		})
	}
}
