package pipeline

import (
	"fmt"

	"github.com/nmfkit/nmfkit/internal/memory"
)

// checkMemory refuses a rank whose workspace cannot be held, within the limits of the machine,
// the container and the process. Running out would end the process, with no chance to say why.
func (r *Run) checkMemory() error {
	const copies = 8 // Of the factors, and of the Gram matrix: the solver's and the model's.
	p, rank := r.Job.Problem, max(r.Job.Rank, r.Job.Bound)
	k, rows, cols := float64(rank), float64(p.X.Rows), float64(p.X.Cols)
	numbers := copies * k * (rows + cols + k)
	if p.Weights != nil {
		numbers += k * k * (min(rows, cols) + 512) * float64(2+p.Threads)
	}
	if p.W.Constraints.Unimodal || p.H.Constraints.Unimodal {
		numbers += k * k / 2 * max(rows, cols)
	}
	if r.isRobust() && !p.X.IsStreamed() {
		numbers += 4 * float64(p.X.Stored()) // The cleaned cells of two rounds, plain and weighted.
	}
	err := memory.Check(8 * numbers)
	if err != nil {
		err = fmt.Errorf("nmfkit: rank %d is too large to hold: for %d×%d data %w; ask for a lower rank", rank, p.X.Rows, p.X.Cols, err)
	}
	return r.Job.Problem.X.RowShard.Agree(err)
}
