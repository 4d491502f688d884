package viz

import (
	"fmt"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

// facts is a table of names and values.
type facts [][]string

// add appends a fact, unless its value is empty.
func (f *facts) add(name, value string) {
	if value != "" {
		*f = append(*f, []string{name, value})
	}
}

func (f *facts) addSteps(steps []string) {
	for i, step := range steps {
		f.add(fmt.Sprint("Step ", i+1), step)
	}
}

func (f *facts) figure(title string) *figure.Figure {
	return &figure.Figure{Title: title, Table: &figure.Table{Rows: *f}}
}

// leftOut stands for the rows or columns that a table skips.
const leftOut = -1

// ends returns the indices of n things, or the first and last few with leftOut between.
func ends(n, limit int) []int {
	if n <= limit {
		return indices(n)
	}
	kept := append(indices(limit-limit/3), leftOut)
	for i := n - limit/3; i < n; i++ {
		kept = append(kept, i)
	}
	return kept
}

// cellsOf returns the given columns of row i, either of which may be leftOut.
func cellsOf(i int, columns []int, text func(j int) string) []string {
	cells := make([]string, len(columns))
	for at, j := range columns {
		if cells[at] = "…"; i != leftOut && j != leftOut {
			cells[at] = text(j)
		}
	}
	return cells
}
