package robust

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
	"github.com/nmfkit/nmfkit/nmfkit/internal/start"
)

// Prepare fits a pilot model of the job's rank that the outliers have not captured, and takes the
// scale from its residuals. Begin returns the start of that rank for a cleaned problem.
//
// A least-squares start would spend components on the largest outliers, which would then have no
// residual to be known by. So the rank rises by stages, each of which starts afresh on cells that
// the stage before has clipped, as in Netrapalli and others, "Non-convex Robust PCA".
func Prepare(job fit.Job, begin func(cleaned fit.Problem) (fit.Factors, error)) (*Reweighting, error) {
	const earlyRounds, lastRounds = 6, 30
	p, k := job.Problem, job.Rank
	free := p.Unconstrained()
	free.Beta, free.W.Penalty, free.H.Penalty = fit.Frobenius, fit.Penalty{}, fit.Penalty{}
	f := fit.NewFactors(p.X, 0)
	clipped, _ := clip(free, f, f, Estimate(free, f, fit.Frobenius))
	var err error
	for _, rank := range stages(p, k) {
		job.Problem = free
		_, clipped, err = settle(job, start.Make(Cleaned(free, clipped), fit.NNDSVD, rank, job.Seed), clipped, earlyRounds)
		if err != nil {
			return nil, err
		}
		job.Report(fit.Progress{Stage: "search for outliers", Done: rank, Total: k, Objective: math.NaN(), RelativeError: math.NaN()})
	}
	f, err = begin(Cleaned(p, clipped))
	if err != nil {
		return nil, err
	}
	job.Problem = p
	f, _, err = settle(job, f, clipped, lastRounds)
	if err != nil {
		return nil, err
	}
	r := &Reweighting{observed: p, Pilot: f, scale: unitScale(p.X.Cols)}
	if !p.HasErrorBars {
		r.scale = Estimate(p, f, p.Beta)
	}
	return r, nil
}

// stages lists the ranks of the fits that come before the pilot. The last has the full rank, since
// a component that was found late may have kept a weaker one from being found.
func stages(p fit.Problem, k int) (ranks []int) {
	top := min(k, (min(p.X.Rows, p.X.Cols)-1)/2)
	if p.H.Fixed == k || top < 1 {
		return nil
	}
	for rank := 1; rank < top; rank += max(1, rank/2) {
		ranks = append(ranks, rank)
	}
	return append(ranks, top)
}

// settle alternates between fitting the clipped cells and clipping them anew, until the clipped
// cells stay where they are.
func settle(job fit.Job, f fit.Factors, clipped []Cell, maxRounds int) (fit.Factors, []Cell, error) {
	const maxLastFall = 0.02
	p, objective := job.Problem, math.Inf(1)
	for round := range maxRounds {
		job.Problem = Cleaned(p, clipped)
		result, err := job.RunQuietly(hals.For(job.Problem, f.Clone()), fit.Limits{MaxIter: 30, Tol: 1e-3, Window: 3})
		if err != nil {
			return f, nil, err
		}
		before := f
		if round == 0 {
			before = result.Factors
		}
		f = result.Factors
		scale := Estimate(p, f, fit.Frobenius)
		var isClimbing bool
		clipped, isClimbing = clip(p, f, before, scale)
		if f.Rank() == job.Rank && release(p, f, scale, clipped) {
			clipped, isClimbing = clip(p, f, before, scale)
		}
		if !isClimbing && math.Abs(objective-result.Objective) <= maxLastFall*math.Abs(result.Objective) {
			break
		}
		objective = result.Objective
	}
	return f, clipped, nil
}

// clip limits each residual to a few standard deviations, as Huber's loss does, and gives a far
// cell less still if it stands alone.
//
// A narrow peak is far from the model too at first, but its cells crowd into rows or columns, and
// draw the model after them. Such a cell may go further by a multiple of the model's last move
// toward it, so the model climbs to the peak in a few rounds. Clip reports whether it still does.
func clip(p fit.Problem, f, before fit.Factors, scale *Scale) (clipped []Cell, isClimbing bool) {
	const maxUnclippedScore, growth, minPeakCells, maxFalsePeaks = 2, 2, 3, 0.02
	least := scale.leastSquaredLimits(maxUnclippedScore)
	eachCell(p, f, func(i, j int, x, y, weight float64) {
		if weight*(x-y)*(x-y) <= least[j] {
			return
		}
		score := math.Sqrt(weight) * (x - y) / scale.within(j, y)
		if math.Abs(score) > maxUnclippedScore {
			clipped = append(clipped, Cell{i, j, x, y, score, maxUnclippedScore / math.Abs(score)})
		}
	})
	rows, columns := crowding(p, clipped, func(c Cell) bool { return c.Score > MaxScore }, minPeakCells, maxFalsePeaks/float64(p.X.Rows+p.X.Cols))
	for n, c := range clipped {
		if c.Score < 0 || rows[c.Row] == 0 && columns[c.Column] == 0 {
			clipped[n].Weight *= min(1, MaxScore/math.Abs(c.Score))
			continue
		}
		climb := growth * max(c.Fitted-before.At(c.Row, c.Column), 0) / (c.Value - c.Fitted)
		clipped[n].Weight, isClimbing = min(1, c.Weight+climb), isClimbing || climb > c.Weight
	}
	return clipped, isClimbing
}

// crowding counts the cells that match in each row and each column. A count is set to 0 if it is
// below minCount, or if scattered cells would reach it with a probability above maxChance.
func crowding(p fit.Problem, cells []Cell, matches func(Cell) bool, minCount int, maxChance float64) (inRow, inColumn []int) {
	inRow, inColumn = make([]int, p.X.Rows), make([]int, p.X.Cols)
	for _, c := range cells {
		if matches(c) {
			inRow[c.Row]++
			inColumn[c.Column]++
		}
	}
	for _, counts := range [][]int{inRow, inColumn} {
		limit := max(minCount, beyondChance(counts, maxChance))
		for i, count := range counts {
			if count < limit {
				counts[i] = 0
			}
		}
	}
	return inRow, inColumn
}

// beyondChance returns the least count that a Poisson law reaches with at most that probability.
// Its mean is that of the counts, in which the crowded ones have little say.
func beyondChance(counts []int, chance float64) (count int) {
	if len(counts) == 1 {
		return 0
	}
	median := float64(slices.Sorted(slices.Values(counts))[(len(counts)-1)/2])
	var law distuv.Poisson
	for _, c := range counts {
		law.Lambda += min(float64(c), median+2*math.Sqrt(median+1)) / float64(len(counts))
	}
	for count = int(law.Lambda) + 1; law.Lambda > 0 && law.Survival(float64(count-1)) > chance; {
		count++
	}
	return count
}
