package rank

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/start"
)

// A sweep holds the best fit so far of one table at each rank that has been tried.
type sweep struct {
	pool    *pool
	table   table
	problem fit.Problem
	// fits and losses are indexed by rank. The loss is NaN where there is no fit, and rank 0
	// has a loss only under β = 2.
	fits   []fit.Factors
	losses []float64
	// refined marks the ranks on which no more effort is to be spent.
	refined map[int]bool
}

var (
	// brief is enough for a start to show that it leads to a better minimum.
	brief = fit.Limits{MaxIter: 20, Tol: 1e-3}
	// quick is enough to tell one rank's error from the next.
	quick = fit.Limits{MaxIter: 100, Tol: 1e-3}
	// warm is quick for a fit that goes on from another, and so has no plateau to cross at first.
	warm = fit.Limits{MaxIter: 100, Tol: 5e-4, Window: 4}
	// thorough is for a rank that the answer depends on.
	thorough = fit.Limits{MaxIter: 2000, Tol: 1e-4}
)

func newSweep(pl *pool, t table, beta float64) *sweep {
	s := &sweep{pool: pl, table: t, problem: t.problem(beta), fits: make([]fit.Factors, 1), losses: undefined(0), refined: map[int]bool{}}
	if beta == fit.Frobenius {
		s.losses[0] = s.problem.WeightedSumOfSquares / 2
	}
	return s
}

func (s *sweep) top() int { return len(s.fits) - 1 }

func (s *sweep) has(k int) bool { return k >= 1 && k <= s.top() && s.fits[k].Rank() > 0 }

// lacking returns the ranks of the span that have no fit, rising. Rank 1 is among them if it has
// none, since every curve starts there.
func (s *sweep) lacking(wanted span) (ranks []int) {
	for k := 1; k <= wanted.to; k++ {
		if !s.has(k) && (k == 1 || k >= wanted.from) {
			ranks = append(ranks, k)
		}
	}
	return ranks
}

// fit fits each of the ranks, which rise. Each starts from the one below, if that has a fit.
func (s *sweep) fit(ranks ...int) {
	for _, k := range ranks {
		for s.top() < k {
			s.fits, s.losses = append(s.fits, fit.Factors{}), append(s.losses, math.NaN())
		}
		if s.has(k - 1) {
			s.offer(s.grow(s.problem, s.fits[k-1]))
		} else {
			s.offer(s.pool.fit(s.problem, s.pool.start(s.problem, fit.NNDSVD, k, 0), warm))
		}
	}
}

// restart gives some ranks a start of their own, since a poor minimum at a low rank can
// mislead every fit that descends from it.
func (s *sweep) restart(ranks ...int) {
	fresh := make([]fit.Result, len(ranks))
	s.pool.each(len(ranks), func(i int) {
		k := ranks[len(ranks)-1-i] // The slowest goes first.
		fresh[i] = s.pool.fit(s.problem, s.pool.start(s.problem, fit.NNDSVD, k, 0), brief)
		if !fresh[i].Converged && fresh[i].Objective < s.losses[k] {
			fresh[i] = s.pool.fit(s.problem, fresh[i].Factors, warm)
		}
	})
	for _, result := range fresh {
		s.offer(result)
	}
	s.refitRises()
}

// refitRises refits any rank that does worse than the one below it.
func (s *sweep) refitRises() {
	for k := 2; k <= s.top(); k++ {
		if s.losses[k] > s.losses[k-1] {
			s.offer(s.grow(s.problem, s.fits[k-1]))
		}
	}
}

// refine spends more on one rank, once: other starts, then a long run from the best.
// It reports whether it did.
func (s *sweep) refine(k, restarts int) bool {
	if !s.has(k) || s.refined[k] {
		return false
	}
	s.refined[k] = true
	results := make([]fit.Result, restarts)
	s.pool.each(restarts, func(i int) {
		init := fit.Random
		if i == 0 {
			init = fit.SPA
		}
		results[i] = s.pool.fit(s.problem, s.pool.start(s.problem, init, k, i), quick)
	})
	for _, result := range results {
		s.offer(result)
	}
	s.offer(s.pool.fit(s.problem, s.fits[k].Clone(), thorough))
	s.refitRises()
	return true
}

// offer keeps a fit if it is the best of its rank.
func (s *sweep) offer(r fit.Result) {
	if k := r.Factors.Rank(); !s.has(k) || r.Objective < s.losses[k] {
		s.fits[k], s.losses[k] = r.Factors, r.Objective
	}
}

// isExact reports whether the fit of rank k leaves no error, to within that factor.
func (s *sweep) isExact(k int, slack float64) bool {
	return s.losses[k] < slack*maxExactShare*s.losses[0]
}

// grow fits the table with one component more than below has, which starts as the leading part
// of its residual.
func (s *sweep) grow(p fit.Problem, below fit.Factors) fit.Result {
	k := below.Rank() + 1
	f := fit.NewFactors(p.X, k)
	f.W.RowRange(0, k-1).Copy(below.W)
	f.H.RowRange(0, k-1).Copy(below.H)
	extra := start.Make(fit.NewProblem(pass.Dense(s.table.residual(below)), 1), fit.NNDSVD, 1, uint64(k))
	kernel.AddScaled(f.W.RowRange(k-1, k), 1, extra.W)
	kernel.AddScaled(f.H.RowRange(k-1, k), 1, extra.H)
	if p.Beta != fit.Frobenius {
		start.Lift(p, f)
	}
	return s.pool.fit(p, f, warm)
}
