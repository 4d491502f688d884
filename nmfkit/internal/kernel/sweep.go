package kernel

import "math/rand/v2"

// A Rule is coordinate descent on ½fᵀGf − (p − l1)ᵀf, f ≥ 0, worked out once for
// all the columns that share G. Row j holds a gain, a shift and k couplings:
//
//	f_j = max(0, gain·p_j + shift + Σ_l coupling_l·f_l)
type Rule struct {
	rows  []float64
	order Order
}

// NewRule returns room for a rule on k components.
func NewRule(k int) Rule { return Rule{make([]float64, k*(k+2)), NewOrder(k)} }

// MostSweeps is the most that one call can make.
const MostSweeps = 64

// An Order lists the components to update, sweep after sweep.
type Order []int

// NewOrder takes the components in turn in the first sweep, and shuffles each later one,
// always in the same way. Non-negative components are all alike, and on such a problem
// sweeps that repeat one order are far slower to converge.
func NewOrder(k int) Order {
	random, order := rand.New(rand.NewPCG(0, 0)), make(Order, MostSweeps*k)
	for step := range order {
		order[step] = step % k
	}
	for sweep := 1; sweep < MostSweeps; sweep++ {
		own := order[sweep*k:]
		random.Shuffle(k, func(a, b int) { own[a], own[b] = own[b], own[a] })
	}
	return order
}

// Set derives the rule from G. The first fixed components stay as they are. So
// does one with no curvature, unless l1 drives it to zero.
func (r Rule) Set(g Mat, l1 float64, fixed int) {
	k := g.Rows
	clear(r.rows)
	for j := range k {
		row := r.rows[j*(k+2):][:k+2]
		if j < fixed || !(g.At(j, j) > 0) {
			if j < fixed || l1 == 0 {
				row[2+j] = 1
			}
			continue
		}
		gain := 1 / g.At(j, j)
		row[0], row[1] = gain, -l1*gain
		for l, v := range g.Row(j) {
			row[2+l] = -v * gain
		}
		row[2+j] = 0
	}
}

// Sweep applies the rule to each column of F (k×lanes), with P's column as p.
func Sweep(f, p Mat, rule Rule, sweeps int) { active.sweep(f, p, rule, sweeps) }

func sweepGo(f, p Mat, rule Rule, sweeps int) {
	const stripColumns = 64
	var next [stripColumns]float64
	k := f.Rows
	for lo := 0; lo < f.Cols; lo += stripColumns {
		hi := min(lo+stripColumns, f.Cols)
		part, sum := f.ColRange(lo, hi), next[:hi-lo]
		for _, j := range rule.order[:sweeps*k] {
			row := rule.rows[j*(k+2):][:k+2]
			for i, v := range p.Row(j)[lo:hi] {
				sum[i] = row[0]*v + row[1]
			}
			mulGo(Vector(sum), Vector(row[2:]), part, true, Mat{})
			for i, v := range sum {
				part.Set(j, i, max(0, v))
			}
		}
	}
}

// Pairs numbers the distinct entries of a symmetric k×k matrix: entry (j, l) is
// number Pairs[j·k+l].
type Pairs []int

// NewPairs numbers the lower triangle row by row, and returns how many entries it has.
func NewPairs(k int) (pairs Pairs, count int) {
	pairs = make(Pairs, k*k)
	for j := range k {
		for l := range j + 1 {
			pairs[j*k+l], pairs[l*k+j] = count, count
			count++
		}
	}
	return pairs, count
}

// SweepEach is coordinate descent where each column of F has a Gram matrix of its
// own, stored by pairs in that column of grams. Gain holds the reciprocals of the
// diagonals, or 0 to hold an entry still. P, grams and gain have one stride.
func SweepEach(f, p, grams, gain Mat, pairs Pairs, order Order) {
	active.sweepEach(f, p, grams, gain, pairs, order)
}

func sweepEachGo(f, p, grams, gain Mat, pairs Pairs, order Order) {
	k := f.Rows
	for i := range f.Cols {
		for _, j := range order {
			slope := p.At(j, i)
			for l, pair := range pairs[j*k:][:k] {
				slope -= grams.At(pair, i) * f.At(l, i)
			}
			f.Set(j, i, max(0, f.At(j, i)+slope*gain.At(j, i)))
		}
	}
}
