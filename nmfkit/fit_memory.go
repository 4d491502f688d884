package nmfkit

import (
	"fmt"
	"os"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
)

// checkMemory refuses a rank whose workspace cannot be held. Running out of memory
// would end the process, with no chance to say why.
func (r *run) checkMemory() error {
	return r.link.rows().Agree(checkMemory(r.job.Problem, max(r.job.Rank, r.job.Bound)))
}

func checkMemory(p fit.Problem, rank int) error {
	const copies = 8 // Of the factors, and of the Gram matrix: the solver's and the model's.
	k, rows, cols := float64(rank), float64(p.X.Rows), float64(p.X.Cols)
	numbers := copies * k * (rows + cols + k)
	if p.Weights != nil {
		numbers += k * k * (min(rows, cols) + 512) * float64(2+p.Threads)
	}
	if need, have := 8*numbers, machineMemory(); need > have {
		return fmt.Errorf("nmfkit: rank %d is too large to hold: for %d×%d data it needs about %.3g GB of memory, and there are %.3g; ask for a lower rank",
			rank, p.X.Rows, p.X.Cols, need/1e9, have/1e9)
	}
	return nil
}

// machineMemory returns the bytes of memory that Linux reports, and a generous guess elsewhere.
func machineMemory() float64 {
	var kilobytes float64
	info, _ := os.ReadFile("/proc/meminfo")
	if _, err := fmt.Sscanf(string(info), "MemTotal: %f", &kilobytes); err != nil {
		return 256e9
	}
	return 1024 * kilobytes
}
