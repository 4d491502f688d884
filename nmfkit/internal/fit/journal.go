package fit

import (
	"time"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A Resumable solver exposes all that its next Step depends on.
type Resumable interface {
	// State returns views of that memory: writing to them restores it.
	State() []kernel.Mat
}

// A Snapshot is a run between two iterations.
type Snapshot struct {
	Trace []Step
	State []kernel.Mat
}

// A Journal keeps snapshots of each restart of a fit. The processes of a cluster all
// load the same iteration, and all fail if one does.
type Journal struct {
	Interval time.Duration
	// Load returns the last snapshot of a restart, or an empty one.
	Load func(restart int) (Snapshot, error)
	Save func(restart int, s Snapshot) error

	saved time.Time
}

func (n *Journal) resume(s Solver, moves *drift, job Job) ([]Step, error) {
	if n == nil {
		return nil, nil
	}
	n.saved = time.Now()
	snapshot, err := n.Load(job.Restart)
	if err != nil || len(snapshot.Trace) == 0 {
		return nil, err
	}
	if err := job.Problem.X.RowShard.Agree(restore(s, moves, snapshot)); err != nil {
		return nil, err
	}
	return snapshot.Trace, nil
}

func restore(s Solver, moves *drift, snapshot Snapshot) error {
	errShape := errkind.Errorf(errkind.ErrMismatch, "nmfkit: the checkpoint does not fit this solver: delete it to start again")
	resumable, ok := s.(Resumable)
	if !ok {
		return errShape
	}
	state := append(resumable.State(), moves.state()...)
	if len(state) != len(snapshot.State) {
		return errShape
	}
	for i, live := range state {
		if kept := snapshot.State[i]; kept.Rows != live.Rows || kept.Cols != live.Cols {
			return errShape
		}
		live.Copy(snapshot.State[i])
	}
	return nil
}

func (n *Journal) record(s Solver, moves *drift, job Job, trace []Step) error {
	resumable, ok := s.(Resumable)
	if n == nil || !ok {
		return nil
	}
	if !job.Problem.X.RowShard.Any(time.Since(n.saved) >= n.Interval) { // The processes of a cluster save the same iteration.
		return nil
	}
	err := n.Save(job.Restart, Snapshot{trace, append(resumable.State(), moves.state()...)})
	n.saved = time.Now()
	return err
}
