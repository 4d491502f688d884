package rank

import "math"

// shuffledErrors returns the error curve of the table with each column shuffled by
// itself, which leaves no structure to find: Frigyesi and Höglund, "Non-Negative
// Matrix Factorization for the Analysis of Complex Gene Expression Data". It is on
// the scale of the table's own errors.
func shuffledErrors(pl *pool, own *sweep, errors []float64) []float64 {
	t, random := own.table.transposed(), pl.job.Random(forShuffles)
	for j := range t.cells.Rows {
		cells, weights := t.cells.Row(j), t.weights.Row(j)
		random.Shuffle(len(cells), func(a, b int) {
			cells[a], cells[b], weights[a], weights[b] = cells[b], cells[a], weights[b], weights[a]
		})
	}
	pl.plan(2 * own.top())
	shuffled := newSweep(pl, t.transposed(), own.problem.Beta)
	ranks := shuffled.lacking(span{1, own.top()})
	shuffled.fit(ranks...)
	shuffled.restart(ranks...)
	curve := undefined(own.top())
	for k := 1; k < len(curve); k++ {
		curve[k] = errors[1] * math.Sqrt(shuffled.losses[k]/own.losses[1])
	}
	return curve
}
