// Package checkpoint keeps the snapshots of a fit's runs in a folder.
package checkpoint

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/atomicfile"
	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/archive"
	"github.com/nmfkit/nmfkit/nmfkit/internal/cluster"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

type snapshotFile struct {
	Fingerprint string
	Trace       []fit.Step
	State       []*mat.Dense
}

var format = archive.Format{Name: "nmfkit checkpoint", Version: 1}

// A Journal is one process's files in a checkpoint.
//
// A single process replaces its file. The processes of a cluster can be killed with
// only some of theirs replaced, so each writes to two files in turn: one of them
// always holds an iteration that all the others have too.
type Journal struct {
	dir         string
	shard       *pass.Shard
	fingerprint string
	// intact returns an error if the work so far must not be saved.
	intact      func() error
	process     int
	slots, next int
}

// Open returns the journal in dir of the fit with that fingerprint. The shard is nil for a single process.
func Open(dir, fingerprint string, shard *pass.Shard, intact func() error) (*Journal, error) {
	j := &Journal{dir: dir, shard: shard, fingerprint: fingerprint, intact: intact, slots: 1}
	err := os.MkdirAll(dir, 0o750)
	if err != nil {
		err = fmt.Errorf("nmfkit: cannot keep checkpoints: %w", err)
	}
	if shard != nil {
		j.process, j.slots = shard.Process, 2
		j.fingerprint = fmt.Sprint(j.process, cluster.Digest(shard.Each(cluster.Digest(fingerprint))))
	}
	return j, shard.Agree(err)
}

// path gives the first file of any fit the same name, so that a fit on another number
// of processes finds it, and refuses it.
func (j *Journal) path(restart, slot int) string {
	name := fmt.Sprintf("run%d.npz", restart)
	if j.process+slot > 0 {
		name = fmt.Sprintf("run%d-process%d-%d.npz", restart, j.process, slot)
	}
	return filepath.Join(j.dir, name)
}

// Load returns the latest snapshot that every process has.
func (j *Journal) Load(restart int) (latest fit.Snapshot, err error) {
	held, errs := make([]fit.Snapshot, j.slots), make([]error, j.slots)
	for slot := range held {
		held[slot], errs[slot] = readSnapshot(j.path(restart, slot), j.fingerprint)
	}
	if err := j.shard.Agree(cmp.Or(errs...)); err != nil {
		return latest, err
	}
	j.next = 0
	for slot, s := range held {
		// All write the same iteration to the same slot.
		iterations := j.shard.Each(float64(len(s.Trace)))
		if slices.Min(iterations) == slices.Max(iterations) && len(s.Trace) > len(latest.Trace) {
			latest, j.next = s, (slot+1)%j.slots
		}
	}
	return latest, nil
}

// Save returns once every process has written its file.
func (j *Journal) Save(restart int, s fit.Snapshot) error {
	if err := j.intact(); err != nil {
		return err
	}
	err := writeSnapshot(j.path(restart, j.next), j.fingerprint, s)
	j.next = (j.next + 1) % j.slots
	return j.shard.Agree(err)
}

// Remove deletes the files of that many restarts.
func (j *Journal) Remove(restarts int) {
	for restart := range restarts {
		for slot := range j.slots {
			_ = os.Remove(j.path(restart, slot)) // A short run wrote none.
		}
	}
}

func readSnapshot(path, fingerprint string) (s fit.Snapshot, err error) {
	var saved *snapshotFile
	file, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return s, nil
	}
	if err == nil {
		saved, err = archive.Read[snapshotFile](file, format)
	}
	if err == nil && saved.Fingerprint != fingerprint {
		err = errkind.Errorf(errkind.ErrMismatch, "it is a checkpoint of other data or settings, or from another version of nmfkit, kind of processor or number of processes")
	}
	if err != nil {
		return s, fmt.Errorf("nmfkit: cannot resume from %s: %w; delete it, or name another folder", path, err)
	}
	s.Trace = saved.Trace
	for _, m := range saved.State {
		s.State = append(s.State, linalg.View(m))
	}
	return s, nil
}

func writeSnapshot(path, fingerprint string, s fit.Snapshot) error {
	saved := snapshotFile{Fingerprint: fingerprint, Trace: s.Trace}
	for _, m := range s.State {
		saved.State = append(saved.State, mat.DenseCopyOf(linalg.Dense(m)))
	}
	if err := atomicfile.Write(path, func(w io.Writer) error { return archive.Write(w, format, &saved) }); err != nil {
		return fmt.Errorf("nmfkit: cannot save the checkpoint: %w", err)
	}
	return nil
}
