// Package peers runs the Python libraries that the benchmarks of accuracy compare with.
package peers

import (
	_ "embed"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/atomicfile"
	"github.com/nmfkit/nmfkit/internal/npz"
)

//go:embed peers.py
var script string

// Ask hands the matrices and the settings, an array of that shape, to a peer, and returns its arrays.
func Ask(python, peer string, matrices map[string]*mat.Dense, settings []int, shape ...int) (map[string]npz.Array, error) {
	dir, err := os.MkdirTemp("", "nmfkit-peers-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // The answers do not depend on it.
	problems, answers := filepath.Join(dir, "problems.npz"), filepath.Join(dir, "answers.npz")
	err = atomicfile.Write(problems, func(w io.Writer) error {
		archive := npz.NewWriter(w)
		for name, m := range matrices {
			rows, cols := m.Dims()
			archive.Floats(name, m.RawMatrix().Data, rows, cols)
		}
		archive.Ints("settings", settings, shape...)
		return archive.Close()
	})
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(python, "-", peer, problems, answers)
	cmd.Stdin, cmd.Stderr = strings.NewReader(script), os.Stderr
	cmd.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "RAYON_NUM_THREADS=1")
	if err := cmd.Run(); err != nil {
		return nil, fmt.Errorf("%s under %s: %w: the make target sets up a Python for it", peer, python, err)
	}
	return npz.ReadFile(answers)
}

// A Problem is a matrix to factor, with the constraints on its amounts, which only pyMCR takes.
type Problem struct {
	X                  *mat.Dense
	Rank               int
	Unimodal, SumToOne bool
}

// Components returns the H that the peer finds for each problem. The peers are "scikit-learn", "pyMCR"
// and "patient pyMCR".
func Components(python, peer string, problems []Problem) ([]*mat.Dense, error) {
	asInt := map[bool]int{true: 1}
	matrices, settings := map[string]*mat.Dense{}, []int{}
	for i, p := range problems {
		matrices[fmt.Sprint("x", i)] = p.X
		settings = append(settings, p.Rank, asInt[p.Unimodal], asInt[p.SumToOne])
	}
	answers, err := Ask(python, peer, matrices, settings, len(problems), 3)
	if err != nil {
		return nil, err
	}
	found := make([]*mat.Dense, len(problems))
	for i := range found {
		h := answers[fmt.Sprint("h", i)]
		found[i] = mat.NewDense(h.Shape[0], h.Shape[1], h.Values)
	}
	return found, nil
}
