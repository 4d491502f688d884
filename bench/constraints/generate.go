package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nmfkit/nmfkit/bench/internal/scoring"
)

// A mixture is data with its true factors.
type mixture struct{ x, w, h *mat.Dense }

func (m mixture) rank() int { return m.h.RawMatrix().Rows }

func (m mixture) signal() *mat.Dense {
	var product mat.Dense
	product.Mul(m.w, m.h)
	return &product
}

func generator(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func between(r *rand.Rand, lo, hi float64) float64 { return lo + (hi-lo)*r.Float64() }

// A noise returns a measurement of a cell, given the largest cell.
type noise func(r *rand.Rand, cell, largest float64) float64

func evenNoise(share float64) noise {
	return func(r *rand.Rand, cell, largest float64) float64 { return cell + share*largest*r.NormFloat64() }
}

func proportionalNoise(r *rand.Rand, cell, _ float64) float64 {
	return cell * (1 + 0.05*r.NormFloat64())
}

func countingNoise(r *rand.Rand, cell, largest float64) float64 {
	const largestCount = 200
	return poisson(r, cell*largestCount/largest) * largest / largestCount
}

func poisson(r *rand.Rand, mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: r}.Rand() }

func measured(r *rand.Rand, w, h *mat.Dense, measure noise) mixture {
	m := mixture{w: w, h: h}
	m.x = m.signal()
	largest := mat.Max(m.x)
	m.x.Apply(func(_, _ int, cell float64) float64 { return measure(r, cell, largest) }, m.x)
	return m
}

// halfZeros returns a factor of which half the entries are zero.
func halfZeros(r *rand.Rand, rows, cols int) *mat.Dense {
	return scoring.Tabulate(rows, cols, func(_, _ int) float64 { return max(r.NormFloat64(), 0) })
}

func gaussian(at, centre, width float64) float64 {
	return math.Exp(-(at - centre) * (at - centre) / (2 * width * width))
}

// spectra returns k spectra of a few broad bands each, which overlap as those of UV detectors do.
func spectra(r *rand.Rand, k, channels int) *mat.Dense {
	h := mat.NewDense(k, channels, nil)
	for j := range k {
		for range 4 {
			centre, width, height := r.Float64(), between(r, 0.04, 0.2), between(r, 0.2, 1)
			for c := range channels {
				h.RawRowView(j)[c] += height * gaussian(float64(c)/float64(channels), centre, width)
			}
		}
	}
	return h
}

// elution returns four peaks that tail and overlap, with that distance between neighbours in units of their width.
func elution(r *rand.Rand, separation float64, measure noise) mixture {
	const k, times, channels, width = 4, 100, 80, 7.0
	w := mat.NewDense(times, k, nil)
	for j := range k {
		centre := 45 + width*separation*(float64(j)-1.5+between(r, -0.2, 0.2))
		front, height := width*between(r, 0.7, 1.2), between(r, 0.3, 1)
		tail := front * between(r, 1, 1.6)
		for i := range times {
			at := float64(i)
			w.Set(i, j, height*gaussian(at, centre, front))
			if at > centre {
				w.Set(i, j, height*gaussian(at, centre, tail))
			}
		}
	}
	return measured(r, w, spectra(r, k, channels), measure)
}

// narrowPeaks returns components that each fill about a hundredth of the cells, as in mass spectrometry.
func narrowPeaks(r *rand.Rand) mixture {
	const k, times, channels = 4, 120, 200
	w := mat.NewDense(times, k, nil)
	for j := range k {
		centre, height := between(r, 10, times-10), math.Pow(3, -float64(j))
		for i := range times {
			w.Set(i, j, height*gaussian(float64(i), centre, 2.5))
		}
	}
	h := scoring.Tabulate(k, channels, func(_, _ int) float64 { return max(r.NormFloat64()-1.2, 0) })
	return measured(r, w, h, evenNoise(0.001))
}

// reaction returns the first-order steps A → B → C, whose shares sum to 1.
func reaction(r *rand.Rand, measure noise) mixture {
	const times, channels = 60, 80
	first := between(r, 0.06, 0.15)
	second := first * math.Exp(between(r, -1, 1))
	w := mat.NewDense(times, 3, nil)
	for i := range times {
		a := math.Exp(-first * float64(i))
		b := first / (second - first) * (a - math.Exp(-second*float64(i)))
		w.SetRow(i, []float64{a, max(b, 0), max(1-a-b, 0)})
	}
	return measured(r, w, spectra(r, 3, channels), measure)
}

// withSpikes returns x with that share of its cells replaced by values of up to height times the largest.
func withSpikes(r *rand.Rand, x *mat.Dense, share, height float64) *mat.Dense {
	rows, cols := x.Dims()
	largest := mat.Max(x)
	return scoring.Tabulate(rows, cols, func(i, j int) float64 {
		if r.Float64() < share {
			return between(r, 0.2, 1) * height * largest
		}
		return x.At(i, j)
	})
}

// signatures returns distributions over 96 channels. As in catalogues of mutations, they range
// from a few sharp peaks to nearly flat.
func signatures(r *rand.Rand, count int) *mat.Dense {
	const channels = 96
	h := mat.NewDense(count, channels, nil)
	for j := range count {
		gamma, row := distuv.Gamma{Alpha: math.Exp(between(r, math.Log(0.1), math.Log(2))), Beta: 1, Src: r}, h.RawRowView(j)
		for c := range row {
			row[c] = gamma.Rand()
		}
		floats.Scale(1/floats.Sum(row), row)
	}
	return h
}

// fewOfMany returns samples of that many counts, each from a few signatures with at least minShare each.
func fewOfMany(r *rand.Rand, library *mat.Dense, samples, present int, counts, minShare float64) mixture {
	k, _ := library.Dims()
	w := mat.NewDense(samples, k, nil)
	for i := range samples {
		extra := scoring.Tabulate(1, present, func(_, _ int) float64 { return r.ExpFloat64() })
		for at, j := range r.Perm(k)[:present] {
			w.Set(i, j, counts*(minShare+(1-minShare*float64(present))*extra.At(0, at)/mat.Sum(extra)))
		}
	}
	return measured(r, w, library, func(r *rand.Rand, cell, _ float64) float64 { return poisson(r, cell) })
}
