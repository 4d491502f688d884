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
	"github.com/nmfkit/nmfkit/nmfkit"
)

//go:embed peers.py
var peersScript string

var peers = []string{"scikit-learn", "pyMCR"}

// scorePeer has Python fit every mixture, and scores the components that come back.
func scorePeer(python, peer string, outcomes []outcome) error {
	dir, err := os.MkdirTemp("", "nmfkit-components-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }() // The scores do not depend on it.
	problems, answers := filepath.Join(dir, "problems.npz"), filepath.Join(dir, "answers.npz")
	err = atomicfile.Write(problems, func(w io.Writer) error {
		archive, ranks := npz.NewWriter(w), make([]int, len(outcomes))
		for i, o := range outcomes {
			rows, cols := o.x.Dims()
			archive.Floats(fmt.Sprint("x", i), o.x.RawMatrix().Data, rows, cols)
			ranks[i] = o.rank()
		}
		archive.Ints("ranks", ranks, len(ranks))
		return archive.Close()
	})
	if err != nil {
		return err
	}
	cmd := exec.Command(python, "-", peer, problems, answers)
	cmd.Stdin, cmd.Stderr = strings.NewReader(peersScript), os.Stderr
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%s under %s: %w: make bench-components sets up a Python for it", peer, python, err)
	}
	arrays, err := npz.ReadFile(answers)
	if err != nil {
		return err
	}
	for i, o := range outcomes {
		h := arrays[fmt.Sprint("h", i)]
		matching, err := nmfkit.Match(mat.NewDense(h.Shape[0], h.Shape[1], h.Values), o.h)
		if err != nil {
			return fmt.Errorf("%s on %s: %w", peer, o.name, err)
		}
		o.scores[peer] = score{errors: matching.Angles}
	}
	return nil
}
