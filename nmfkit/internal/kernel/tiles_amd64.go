//go:build !purego

package kernel

import "unsafe"

type sweepEachTile func(f, p, grams, gain *float64, pairs, order *int, fs, stride, k, steps int, mask *uint64)

// x86 adds the kernels that only amd64 has in assembly.
type x86 struct {
	tiles
	sweepsEach      []sweepEachTile // Laid out as sweeps is.
	extrapolate     func(f, previous *float64, steps int, beta float64)
	ratio           func(model, x *float64, steps int, floor float64)
	ratioSums       func(model, x *float64, steps int, floor float64) (logs, cross float64)
	squaredDistance func(a, b *float64, steps int) float64
	moments         func(x *float64, steps int) (sum, squares, below float64)
	multiply        func(dst, a, b *float64, steps int)
	spin            func(steps int)

	gathers, scatters sparseProducts
	sample            sparseKernel
}

func transposeTiles(dst, src Mat) {
	const bandColumns = 64 // Columns taken together, so that the rows written stay in the cache.
	rows, cols := src.Rows&^3, src.Cols&^3
	for j := 0; j < cols; j += bandColumns {
		for i := 0; i < rows; i += 4 {
			transposeAVX2(dst.ptr(j, i), src.ptr(i, j), 8*dst.Stride, 8*src.Stride, min(bandColumns, cols-j)/4)
		}
	}
	transposeGo(dst.ColRange(rows, src.Rows), src.RowRange(rows, src.Rows))
	for j := cols; j < src.Cols; j++ {
		for i := range rows {
			dst.Set(j, i, src.At(i, j))
		}
	}
}

func (t *x86) sweepEach(f, p, grams, gain Mat, pairs Pairs, order Order) {
	for j := 0; j < f.Cols; {
		i, mask, width := t.strip(f.Cols-j, len(t.sweepsEach))
		t.sweepsEach[i](f.ptr(0, j), p.ptr(0, j), grams.ptr(0, j), gain.ptr(0, j), &pairs[0], &order[0],
			8*f.Stride, 8*p.Stride, f.Rows, len(order), mask)
		j += width
	}
}

// path joins the assembly, which takes whole vectors, to the twins, which take the rest.
func (t *x86) path(name string) path {
	return path{
		name: name, mul: t.mul, mulT: t.mulT, transpose: transposeTiles, sweep: t.sweep, sweepEach: t.sweepEach,
		gather: t.gathers.run, scatter: t.scatters.run, sample: t.sample.run,
		extrapolate: func(f, previous []float64, beta float64) {
			n := len(f) &^ (t.lanes - 1)
			t.extrapolate(unsafe.SliceData(f), unsafe.SliceData(previous), n/t.lanes, beta)
			extrapolateGo(f[n:], previous[n:], beta)
		},
		ratio: func(model, x []float64, floor float64) {
			n := len(x) &^ (t.lanes - 1)
			t.ratio(unsafe.SliceData(model), unsafe.SliceData(x), n/t.lanes, floor)
			ratioGo(model[n:], x[n:], floor)
		},
		ratioSums: func(model, x []float64, floor float64) (logs, cross float64) {
			n := len(x) &^ (t.lanes - 1)
			logs, cross = t.ratioSums(unsafe.SliceData(model), unsafe.SliceData(x), n/t.lanes, floor)
			l, c := ratioSumsGo(model[n:], x[n:], floor)
			return logs + l, cross + c
		},
		spin: func(steps int) int {
			t.spin(steps)
			return 2 * 12 * t.lanes * steps
		},
		moments: func(x []float64) (sum, squares, below float64) {
			n := len(x) &^ (2*t.lanes - 1)
			sum, squares, below = t.moments(unsafe.SliceData(x), n/(2*t.lanes))
			s, q, b := momentsGo(x[n:])
			return sum + s, squares + q, below + b
		},
		multiply: func(dst, a, b []float64) {
			n := len(dst) &^ (t.lanes - 1)
			t.multiply(unsafe.SliceData(dst), unsafe.SliceData(a), unsafe.SliceData(b), n/t.lanes)
			multiplyGo(dst[n:], a[n:], b[n:])
		},
		squaredDistance: func(a, b []float64) float64 {
			n := len(a) &^ (4*t.lanes - 1)
			return t.squaredDistance(unsafe.SliceData(a), unsafe.SliceData(b), n/(4*t.lanes)) + squaredDistanceGo(a[n:], b[n:])
		},
	}
}
