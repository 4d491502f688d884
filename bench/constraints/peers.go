package main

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
var peersScript string

// askPeer hands the matrices and the rows of settings to a Python library, and returns its arrays.
func askPeer(python, peer string, matrices map[string]*mat.Dense, settings []int, shape ...int) (map[string]npz.Array, error) {
	dir, err := os.MkdirTemp("", "nmfkit-constraints-")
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
	cmd.Stdin, cmd.Stderr = strings.NewReader(peersScript), os.Stderr
	cmd.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "RAYON_NUM_THREADS=1")
	if err := cmd.Run(); err != nil {
		return nil, fmt.Errorf("%s under %s: %w: make bench-constraints sets up a Python for it", peer, python, err)
	}
	return npz.ReadFile(answers)
}
